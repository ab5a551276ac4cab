"""Corollaries on parameterized policy classes."""
