"""The analysis of PZRL-MF: Appendices D, E and G, Theorem 4.2 and its corollaries."""
