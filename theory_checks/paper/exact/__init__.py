"""The exact arithmetic that certificates of several parts share."""
