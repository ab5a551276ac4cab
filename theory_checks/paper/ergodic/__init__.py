"""Theorem 4.1 and Appendix B: Lipschitz, uniformly ergodic MDPs."""
