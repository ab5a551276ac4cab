"""Algorithm 1, and PZRL-MF from its index to Theorem 4.2."""
