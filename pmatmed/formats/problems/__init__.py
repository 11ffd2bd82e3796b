"""The files of the field's benchmarks, each of which is a whole problem."""
