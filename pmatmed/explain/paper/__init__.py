"""The paper's rounding explained: its steps, questions, overlays and inside views."""
