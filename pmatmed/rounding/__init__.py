"""The algorithm, a file a stage. Each stage is a pure function from records to a record.

Clients and facilities are numbered in input order. Where a record has one entry a centre, its
order is that of `Filtering.centres`. docs/algorithm.md maps the names to the paper's symbols.
"""
