"""The shrinking circles explained: their steps, questions and overlays."""
