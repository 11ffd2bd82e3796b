"""The paper's stages in words."""
