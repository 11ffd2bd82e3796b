"""What can be asked only of a run of the shrinking circles."""
