"""Pushing a measured factor toward its bound: the scores, and our own records."""

from functools import cache, partial
from urllib.parse import parse_qsl, urlencode

import streamlit as st

from pmatmed.challenge.instance_search import FACTORS, score, unmarked_name
from pmatmed.formats import links
from pmatmed.formats.samples import load_sample
from pmatmed.model.instance import Instance
from pmatmed.model.wording import promised
from pmatmed.rounding.record import Run
from pmatmed.rounding.variants import Variant
from pmatmed.solver.progress import Progress
from pmatmed.ui.editors.sharing import link_to
from pmatmed.ui.state.session import Session
from pmatmed.ui.state.workspace import Workspace
from pmatmed.ui.workers import jobs, tasks

RESULT = "result.0"
_RECORDS = {"radius": "worst-{}", "shrink": "worst-shrink-{}"}
"""The samples that our own search found, for the variants that have them."""


def invitation(workspace: Workspace, goal: str) -> str:
    variant, power = workspace.variant, workspace.instance.power
    bound = promised(variant.guarantee.radius if goal == "radius" else variant.stretch(power))
    if _source_record(workspace.instance):
        return (
            f"This began as our find, and is your best only once you beat it. The bound is {bound}."
        )
    aim = "the worst dilation" if goal == "radius" else "the cost over the LP value"
    return f"How bad can it get? Drag points and radii to push {aim} toward its bound of {bound}."


def worst(variant: Variant, goal: str) -> Instance:
    return load_sample(_RECORDS.get(variant.name, _RECORDS["radius"]).format(goal))


def _source_record(instance: Instance) -> str | None:
    """The record sample that `instance` was made from, known by its name, which edits keep."""
    samples = (record.format(goal) for record in _RECORDS.values() for goal in FACTORS)
    return next(
        (name for name in samples if load_sample(name).name == unmarked_name(instance)), None
    )


@cache
def _score_of(sample: str, variant: Variant, goal: str) -> float:
    """The score of an unedited record sample."""
    return jobs.call(partial(tasks.sample_score, sample, variant, goal))


def _is_earned(run: Run, factor: str, value: float) -> bool:
    """Whether a score is the user's: one made from a record must beat it in three decimals."""
    sample = _source_record(run.instance)
    return sample is None or round(value, 3) > round(_score_of(sample, run.variant, factor), 3)


def scores(state: Session, workspace: Workspace, run: Run | None, goal: str) -> None:
    """Store and show the best scores. Only a run of the paper's problem with a guarantee counts."""
    variant, now = workspace.variant, {}
    setting = f"{variant.name} {variant.used_epsilon or ''}"
    if run and run.guarantee and not run.instance.is_extended:
        now = {factor: score(run, factor, Progress()) for factor in FACTORS}
    for factor, value in now.items():
        if run and value > (_best(state, factor, setting) or -1) and _is_earned(run, factor, value):
            state.stored[f"best {factor} {setting}"] = repr(value)
            query = workspace.query() or {}
            state.stored[f"link {factor} {setting}"] = urlencode(query) if links.fits(query) else ""
    shown = {"Now": now.get(goal), "Your best": _best(state, goal, setting)}
    if variant.name in _RECORDS:
        shown["Ours"] = _score_of(_RECORDS[variant.name].format(goal), Variant(variant.name), goal)
    for label, reached in shown.items():
        live = ' data-reading="now"' if label == "Now" else ""
        words = f"<big{live}>{tasks.score_text(reached)}</big>"
        st.html(f'<p class="pm-promise">{label}<br>{words}</p>', width=74)
    query = dict(parse_qsl(state.stored.get(f"link {goal} {setting}", "")))
    if link := link_to(query or None, RESULT, from_subpage=True):
        st.link_button("Link to your best", link, type="tertiary", icon=":material/link:")


def _best(state: Session, factor: str, setting: str) -> float | None:
    try:
        return float(state.stored[f"best {factor} {setting}"])
    except (KeyError, ValueError):
        return None
