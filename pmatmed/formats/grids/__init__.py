"""From a file to grids of text cells. Nothing here knows what the cells mean."""
