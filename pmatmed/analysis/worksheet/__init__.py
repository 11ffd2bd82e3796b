"""Seeded exercises that can be worked by hand, and that reach the half-integral branches."""
