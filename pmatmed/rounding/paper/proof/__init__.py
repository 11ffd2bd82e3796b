"""The paper's facts and lemmas, evaluated on one run. Numbers are those of its full version."""
