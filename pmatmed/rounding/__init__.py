"""The LP relaxation, and a folder for each rounding. Each stage is a pure function on records.

Clients and facilities are numbered in input order. docs/algorithm.md maps the names to the paper's
symbols.
"""
