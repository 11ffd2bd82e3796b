"""Times `best_coverage` against spopt's MCLP, and the page's first answer after a change."""

from functools import partial
from pathlib import Path

import numpy as np

import pmatmed
from benchmarks.report import table
from benchmarks.stopwatch import timed
from pmatmed.solver.progress import Progress
from pmatmed.tradeoffs.plans import Frontier
from pmatmed.tradeoffs.questions.answers import Answers, search_answers
from pmatmed.tradeoffs.questions.question import Question

_CASES = (("rhode_island", 5, 10), ("new_york_city", 15, 1.5), ("new_york_city", 5, 5))


def measure(data: Path) -> None:
    cases = []
    for place, k, within in _CASES:
        path, counties = data / "us-census" / f"tract2020_{place}.csv", {"group": "COUNTYFP"}
        instance = pmatmed.load_tables(path, k=k, columns=counties, account=str)
        cases.append((f"{place.replace('_', ' ').title()}, k = {k}, {within} km", instance, within))
    _against_spopt(*cases[0])  # a warm-up
    header = ["Tracts", "Covered", "By spopt", "Ours", "spopt", "Ratio"]
    table("Coverage", header, (_against_spopt(*case) for case in cases))
    header = ["Tracts", "Improved solve", "A standard", "One more site", "At least 1 a county"]
    table("The first answer, in improved solves", header, (_first_answers(*case) for case in cases))


def _against_spopt(name: str, instance: pmatmed.Instance, within: float) -> list[object]:
    import pulp
    from spopt.locate import MCLP

    everyone, rank = np.arange(len(instance.clients)), instance.oracle.full_rank
    distances = instance.space.block(everyone, everyone)

    def by_spopt() -> float:
        model = MCLP.from_cost_matrix(distances, instance.demands, within, rank)
        return float(
            model.solve(pulp.HiGHS(msg=False, gapRel=0), results=False).problem.objective.value()
        )

    seconds, ours = timed(partial(pmatmed.best_coverage, instance, within, time_limit=600))
    their_seconds, theirs = timed(by_spopt)
    people = f"{ours['covered'] * instance.demands.sum():,.0f}" + (
        "" if ours["proven"] else ", unproven"
    )
    times = [f"{seconds:.2f} s", f"{their_seconds:.2f} s", f"{their_seconds / seconds:.1f}"]
    return [name, people, f"{theirs:,.0f}", *times]


def _first_answers(name: str, instance: pmatmed.Instance, within: float) -> list[object]:
    def first(question: Question) -> Answers:
        return next(search_answers(Answers(Frontier(question.asked_of(instance))), Progress()))

    once = timed(partial(pmatmed.solve, instance, improve=True))[0]
    standard = search_answers(first(Question()).with_standard(within), Progress())
    changes = Question(instance.oracle.full_rank + 1), Question(column="group", least=1)
    works = [partial(next, standard), *(partial(first, question) for question in changes)]
    return [name, f"{once:.2f} s", *(f"{timed(work)[0] / once:.1f}" for work in works)]
