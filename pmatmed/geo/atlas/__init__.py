"""The offline map of the world: land, lakes, borders and towns."""
