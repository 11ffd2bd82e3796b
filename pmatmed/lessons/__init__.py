"""Lessons: their file format, the built-in course, and their questions and values."""
