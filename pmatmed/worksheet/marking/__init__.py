"""Marks the answers that students saved, against the key alone. Nothing here solves anything."""
