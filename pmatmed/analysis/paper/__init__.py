"""What can be asked only of a run of the paper's rounding."""
