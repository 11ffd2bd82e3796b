"""Distances as shortest paths: over an edge list, or along a GIS layer of lines."""
