"""The steps, questions and hover rows that every algorithm shares."""
