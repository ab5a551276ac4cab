"""Appendices C and I: the general facts that the proofs call on."""
