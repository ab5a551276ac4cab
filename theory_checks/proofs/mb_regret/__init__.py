"""Theorem 4.5: the regret of PZRL-MB."""
