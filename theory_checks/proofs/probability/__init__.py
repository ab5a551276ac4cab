"""Chances of trajectories, and martingale inequalities."""
