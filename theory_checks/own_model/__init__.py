"""Inspects and audits what a user brings."""
