"""The Challenge page: a ladder of tasks, the two records to beat, and a search."""
