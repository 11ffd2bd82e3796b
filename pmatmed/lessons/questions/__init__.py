"""The questions that a lesson may ask by name. Each is worked out from the run."""
