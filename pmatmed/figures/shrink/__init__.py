"""The overlays of the shrinking circles."""
