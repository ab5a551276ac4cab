"""The statements on PZRL-MB: Section 3.2, Appendix A, and Lemmas D.2 and H.1."""
