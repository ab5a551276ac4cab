"""Corollaries 4.8, 4.9 and G.5: classes whose zooming dimension is known."""
