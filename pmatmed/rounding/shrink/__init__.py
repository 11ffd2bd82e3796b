"""Rounding by shrinking circles: our own, not the paper's (see docs/shrinking.md)."""
