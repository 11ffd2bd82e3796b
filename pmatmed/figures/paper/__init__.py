"""The overlays of the paper's stages."""
