"""The shrinking circles in words."""
