"""The forms that change an instance."""
