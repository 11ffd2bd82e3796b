"""Interprets grids of cells as an instance, and records every guess in an account."""
