"""A lesson's questions about how a radius, a power and a minimum each change the cheapest plan."""

from collections.abc import Callable
from functools import partial

import numpy as np

from pmatmed.explain.steps.questions import MOST_OPTIONS, Option, Question, mixed
from pmatmed.explain.steps.signs import on_site, trip
from pmatmed.explain.steps.step import StepWriter
from pmatmed.lessons.plans import named_plan
from pmatmed.model.tolerances import within
from pmatmed.model.wording import figure
from pmatmed.rounding.solution import Solution


def _both_plans(name: str, writer: StepWriter) -> tuple[Solution, Solution] | None:
    """The cheapest plan and the one with this name, if they can be asked about."""
    old, new = named_plan("cheapest", writer.run), named_plan(name, writer.run)
    small = max(len(writer.instance.clients), len(writer.instance.facilities)) <= MOST_OPTIONS
    if old and new and small and not (old.stranded.any() or new.stranded.any()):
        return old, new
    return None


def _which_opens(name: str, prompt: str, writer: StepWriter) -> Question | None:
    """Ask for a closed site that the plan `name` opens. Each is judged by whom it helps most."""
    if not (plans := _both_plans(name, writer)):
        return None
    (old, new), instance, options = plans, writer.instance, []
    clients = np.arange(len(instance.clients))
    for site in np.setdiff1d(np.arange(len(instance.facilities)), old.open).tolist():
        trips = np.minimum(old.distance, instance.space.block(clients, np.array([site]))[:, 0])
        saved = instance.demands * (old.distance**2 - trips**2)
        mended = np.flatnonzero(old.beyond & within(trips, instance.radii))
        if name == "squared" and not saved.any():
            continue  # it may open, but only to stand in for a site that closes
        if name == "squared":
            client, words = int(saved.argmax()), f"saves {figure(saved.sum())}"
            why = f"takes {figure(saved.sum())} off the sum of demand × trip²"
        else:
            client = int(mended[0] if mended.size else saved.argmax())
            words = "mends a promise" if mended.size else "mends no promise"
            why = (
                f"brings {writer.clients(mended) if mended.size else 'nobody new'} within a radius"
            )
        opens = site in new.open
        verdict = "It opens." if opens else "That is not enough to open it."
        feedback = f"{writer.facility(site)} {why}. {verdict}"
        signs = [on_site(site, words), *([trip(client, site)] if saved.any() else [])]
        options.append(Option(writer.facility(site), opens, feedback, site, signs))
    return mixed(Question(prompt, "facilities", options))


def _who_pays(writer: StepWriter) -> Question | None:
    if not (plans := _both_plans("one_each", writer)):
        return None
    (old, new), options = plans, []
    for j, (before, after) in enumerate(zip(old.distance, new.distance, strict=True)):
        change = f"goes from {figure(before)} to {writer.length(after)}"
        if within(before, after) and within(after, before):
            change = f"stays at {writer.length(after)}"
        signs = [trip(j, new.facility[j], f"{figure(before)} → {figure(after)}")]
        feedback, pays = f"The trip of {writer.client(j)} {change}.", not within(after, before)
        options.append(Option(writer.client(j), pays, feedback, j, signs))
    prompt = "Every group must get a site, and no more may open. Click a client whose trip grows."
    return mixed(Question(prompt, "clients", options))


QUESTIONS: dict[str, Callable[[StepWriter], Question | None]] = {
    "opens-for-radii": partial(
        _which_opens, "best", "Every radius must be met. Click a closed site that will open."
    ),
    "opens-for-power": partial(
        _which_opens, "squared", "Each trip now counts squared. Click a closed site that will open."
    ),
    "pays-for-minimums": _who_pays,
}
