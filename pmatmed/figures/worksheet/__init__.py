"""Exercises as printed sheets, and their answer key."""
