"""A lesson's questions about the cost bound, and about the stages as a whole."""

import numpy as np

from pmatmed.explain.paper.inside.costs import Allowances
from pmatmed.explain.paper.writer import PaperStepWriter
from pmatmed.explain.steps.questions import Option, Question
from pmatmed.explain.steps.signs import MOST_SIGNS, amounts, hop, on_client, trip
from pmatmed.explain.steps.step import Step
from pmatmed.model.wording import figure
from pmatmed.rounding.paper.record import PaperRun


def _cost_bound(run: PaperRun, _: Step) -> Question | None:
    """Ask for the whole factor, given each link's."""
    covered = np.flatnonzero(run.filtering.hop > 0)
    if run.variant.name != "radius" or not run.guarantee or not covered.size:
        return None
    moving, proxy, detours = Allowances.of(run.variant)
    client = int(covered[run.filtering.hop[covered].argmax()])
    centre, right = run.filtering.centre_of[client], moving * proxy + detours
    working = f"{moving} × {proxy} + {detours:g} = {right:g}"
    faults = {
        moving + proxy + detours: "T inflates a cost that was already doubled, so those multiply. ",
        right: "",
        moving * proxy * detours: "The detours are a separate bill, bounded by the LP itself. ",
    }
    signs = [
        hop(client, centre, f"detour: + {detours:g}"),
        on_client(centre, f"{moving} × {proxy}"),
    ]
    return Question(
        "Read down the links. How many times the LP's value can the result cost, at most?",
        None,
        [
            Option(f"{total:g}", not fault, f"{fault}In all, {working}.", signs=signs)
            for total, fault in faults.items()
        ],
    )


def _first_stretch(run: PaperRun, _: Step) -> Question | None:
    """Ask which stage first gives up on a radius, about a covered client beyond its own."""
    late = np.flatnonzero(run.rounded.beyond & (run.filtering.hop > 0))
    if not late.size or run.rounded.stranded.any():
        return None
    writer, client = PaperStepWriter(run), int(late[run.rounded.dilation[late].argmax()])
    centre = int(run.filtering.centre_of[client])
    name, radius = writer.client(client), run.instance.radii[client]
    signs = [
        on_client(client, f"radius {figure(radius)}", radius),
        hop(client, centre, "covered"),
        trip(client, run.rounded.facility[client], figure(run.rounded.distance[client])),
    ]
    reason = f"Filter hands {name} to {writer.client(centre)}, and no later stage looks at it."
    faults = {
        "The LP": "The LP keeps every radius. ",
        "Filter": "",
        "The wholes": "By then only the centres count. ",
    }
    return Question(
        f"{name} ends beyond its radius. Which stage was the first to ignore that radius?",
        None,
        [Option(label, not fault, fault + reason, signs=signs) for label, fault in faults.items()],
    )


def _why_two_roundings(run: PaperRun, _: Step) -> Question | None:
    halves = np.flatnonzero(run.half.y == 0.5)
    if not halves.size:
        return None
    signs = amounts(run.half.y, halves[:MOST_SIGNS])
    reason = "A core needs only ½, so Q has a bound of ½. Every bound of R is a whole number."
    faults = {
        "Q's sets are not nested": "They are nested, as are R's. That is what rules out thirds. ",
        "Q has a bound of ½": "",
        "T is not linear": "T is linear, as is H. And a cost only chooses among the corners. ",
    }
    return Question(
        "Both roundings take the cheapest corner of a region. Why can Q leave halves, but not R?",
        None,
        [
            Option(label, not fault, fault + reason, None, signs, run.half.y)
            for label, fault in faults.items()
        ],
    )


QUESTIONS = {
    "cost-bound": _cost_bound,
    "first-stretch": _first_stretch,
    "why-two-roundings": _why_two_roundings,
}
