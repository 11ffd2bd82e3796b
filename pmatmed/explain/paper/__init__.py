"""The paper's rounding explained: its steps, questions, overlays and inside views."""

from pmatmed.explain.explainer import read_beside

SCRIPT = read_beside(__file__, "steps.toml")
