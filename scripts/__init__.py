"""Tools for working on the project. The wheel has none of them."""
