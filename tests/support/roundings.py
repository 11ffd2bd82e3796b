"""One instance under several variants, with its LP solved once and judged by the listed LP."""

import pytest

import pmatmed
from pmatmed.rounding.algorithm import run_algorithm
from pmatmed.rounding.relaxation import solve_relaxation
from pmatmed.solver.progress import Progress
from tests.support import judge


def runs(doc, variants, engines):
    """A run for each variant, on the `engines` in turn; an empty list if the LP is infeasible."""
    instance, value = pmatmed.Instance.from_dict(doc), judge.lp_value(doc)
    engines = [engine() for engine in engines]
    if value is None:
        for engine in engines:
            with pytest.raises(pmatmed.Infeasible):
                run_algorithm(instance, variants[0], engine=engine)
        return []
    solved = [solve_relaxation(instance, engine, Progress()) for engine in engines]
    assert [lp.value for lp in solved] == pytest.approx([value] * len(solved), rel=1e-6, abs=1e-9)
    turns = (place % len(engines) for place in range(len(variants)))
    return [
        run_algorithm(instance, variant, engine=engines[turn], lp=solved[turn])
        for variant, turn in zip(variants, turns, strict=True)
    ]


class ByDefinition(pmatmed.Matroid):
    """A document's matroid, known only by the rank that the judge gives."""

    def __init__(self, doc):
        self.doc = doc

    def rank(self, facilities):
        basis = []
        for name in sorted(facilities):
            basis += [name] if judge.independent(self.doc, [*basis, name]) else []
        return len(basis)
