"""The LP, and a folder for each rounding of it. A stage is a pure function on records.

Clients and facilities are numbered in input order. docs/algorithm.md maps the names to the paper's
symbols.
"""
