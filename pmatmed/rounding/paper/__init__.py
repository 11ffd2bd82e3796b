"""Bajpai and Chekuri's rounding: a file a stage, and its checked proof.

Where a record has one entry a centre, its order is that of `Filtering.centres`.
"""
