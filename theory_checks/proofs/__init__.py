"""The Coq development, a folder for each part of the paper, and the means to check it."""
