"""A run explained: as steps in words, and as a scene for the player."""
