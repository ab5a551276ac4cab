"""Appendix A: the index and the diameter of PZRL-MB."""
