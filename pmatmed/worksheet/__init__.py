"""Seeded exercises to work by hand, as printed sheets with an answer key."""
