"""From grids of cells to the parts of an instance, with an account of every guess."""
