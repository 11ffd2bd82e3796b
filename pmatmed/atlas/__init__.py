"""The offline map of the world: land, lakes, borders and towns, and where an instance is on it."""
