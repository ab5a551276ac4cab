"""Appendices B and C, Lemmas I.6 and I.7, and the Lipschitz theorem."""
