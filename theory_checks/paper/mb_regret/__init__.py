"""The regret of PZRL-MB: Appendix F, Lemma G.3 and Theorem 4.5."""
