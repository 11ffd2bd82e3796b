"""The values of a run that a lesson may quote or test, by name."""
