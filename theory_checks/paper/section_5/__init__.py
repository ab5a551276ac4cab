"""What Section 5 asserts of its environments."""
