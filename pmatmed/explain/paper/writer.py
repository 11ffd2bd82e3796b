"""A `StepWriter` that can also name the paper's centres by their position."""

from pmatmed.explain.steps.step import StepWriter
from pmatmed.rounding.paper.record import PaperRun


class PaperStepWriter(StepWriter):
    run: PaperRun

    def __init__(self, run: PaperRun) -> None:
        super().__init__(run)
        self.centres = run.filtering.centres

    def centre(self, position: int) -> str:
        return self.client(self.centres[position])
