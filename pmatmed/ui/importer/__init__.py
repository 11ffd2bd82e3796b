"""The Files dialog, which opens the user's own tables."""
