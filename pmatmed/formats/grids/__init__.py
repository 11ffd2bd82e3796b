"""Turns files and frames into grids of text cells, without interpreting the cells."""
