"""Matroids: which sets of facilities may be open together."""
