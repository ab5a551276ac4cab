"""The counts of policies and cells that Appendices D to F use in passing."""
