"""A lesson's questions about plans, radii and quotas."""

import numpy as np

from pmatmed.explain.steps.markup import verbatim
from pmatmed.explain.steps.questions import MOST_OPTIONS, Option, Question, broken_limit, mixed
from pmatmed.explain.steps.signs import MOST_SIGNS, on_client, on_site, trip
from pmatmed.explain.steps.step import StepWriter
from pmatmed.lessons.plans import named_plan
from pmatmed.model.arrays import Flags, Floats
from pmatmed.model.tolerances import within
from pmatmed.model.wording import counted, figure


def _weightier_trip(writer: StepWriter) -> Question | None:
    """Contrast the cheapest plan's longest trip with a short one that costs more, by its demand."""
    plan, demands = named_plan("cheapest", writer.run), writer.instance.demands
    if plan is None or plan.stranded.any() or writer.instance.power != 1:
        return None
    far, paid = int(plan.distance.argmax()), demands * plan.distance
    rivals = np.flatnonzero((paid > 2 * paid[far]) & (plan.distance < plan.distance[far] / 2))
    if not rivals.size:
        return None
    near = int(rivals[paid[rivals].argmax()])
    sums = {
        j: f"{figure(demands[j])} × {figure(plan.distance[j])} ≈ {figure(paid[j])}"
        for j in (far, near)
    }
    feedback = (
        f"{writer.client(far)} adds {sums[far]}, and {writer.client(near)} adds {sums[near]}."
    )
    return Question(
        f"{writer.client(far)} makes the longest trip of all, and {writer.client(near)} a short "
        "one. Click the one whose trip adds more to the cost.",
        "clients",
        [
            Option(writer.client(j), j == near, feedback, j, [trip(j, plan.facility[j], sums[j])])
            for j in sums
        ],
        [
            trip(
                j, plan.facility[j], f"demand {figure(demands[j])}, trip {figure(plan.distance[j])}"
            )
            for j in sums
        ],
    )


def _only_site(writer: StepWriter) -> Question | None:
    instance = writer.instance
    clients, sites = np.arange(len(instance.clients)), np.arange(len(instance.facilities))
    if max(len(clients), len(sites)) > MOST_OPTIONS:
        return None
    distances = instance.space.block(clients, sites)
    reach: Flags = within(distances, instance.radii[:, None]) & np.isfinite(distances)
    choices, options = reach.sum(axis=1), []
    for i in sites.tolist():
        name, users = writer.facility(i), np.flatnonzero(reach[:, i])
        if not users.size:
            signs, feedback = [on_site(i, "in nobody's radius")], f"{name} is in nobody's radius."
            options.append(Option(name, False, feedback, i, signs))
            continue
        j = int(users[choices[users].argmin()])
        alone, others = bool(choices[j] == 1), np.setdiff1d(np.flatnonzero(reach[j]), [i])
        feedback = f"{name} is the only facility within the radius of {writer.client(j)}."
        if not alone:
            feedback = (
                f"All who can reach {name} have a choice. {writer.client(j)} has the least, and "
                f"can still use {writer.facilities(others)}."
            )
        words = "no other in reach" if alone else f"{choices[j]} in reach"
        signs = [on_client(j, words, instance.radii[j])]
        signs += [trip(j, site) for site in [i, *others][:MOST_SIGNS]]
        options.append(Option(name, alone, feedback, i, signs))
    prompt = "Click a facility that must open, because some client has no other within its radius."
    return mixed(Question(prompt, "facilities", options))


def _greedily(writer: StepWriter, order: list[int]) -> list[int]:
    """Open the kept sites, then each facility of `order` that the matroid still allows."""
    taken: list[int] = np.flatnonzero(writer.instance.kept).tolist()
    for i in order:
        if i not in taken and writer.instance.oracle.is_independent([*taken, i]):
            taken.append(i)
    return taken


def _opening(writer: StepWriter, opened: list[int]) -> Floats:
    return np.isin(np.arange(len(writer.instance.facilities)), opened).astype(float)


def _room_left(writer: StepWriter) -> Question | None:
    """Take the last site from a greedy plan, and ask which facility can open in its place."""
    sites = [*range(len(writer.instance.facilities))]
    if len(sites) > MOST_OPTIONS or not (start := _greedily(writer, sites)[:-1]):
        return None
    closed = [i for i in sites if i not in start]
    fitting = [i for i in closed if writer.instance.oracle.is_independent([*start, i])]
    options = []
    # Offer only one right answer, so that a guess is unlikely to succeed.
    for i in (i for i in closed if i not in fitting[1:]):
        name, opening = writer.facility(i), _opening(writer, [*start, i])
        feedback, signs = f"With {name} too, every limit still holds.", [on_site(i, "fits")]
        if broken := broken_limit(writer.instance, opening):
            feedback = f"With {name} too, a limit overflows ({verbatim(broken[0])})."
            signs = [on_site(i, broken[0]), *(on_site(k) for k in broken[1] if k in start)]
        options.append(Option(name, not broken, feedback, i, signs[:MOST_SIGNS], opening))
    prompt = f"Here {len(start)} are open. Read the bars: which of these can open as well?"
    return mixed(Question(prompt, "facilities", options, opening=_opening(writer, start)))


def _dead_end(writer: StepWriter) -> Question | None:
    sites = [*range(len(writer.instance.facilities))]
    if len(sites) > MOST_OPTIONS or not 1 < (rank := writer.instance.oracle.full_rank) < len(sites):
        return None
    taken = _greedily(writer, sites[::-1])
    signs = [on_site(i, f"no. {turn}") for turn, i in enumerate(taken, 1)][:MOST_SIGNS]
    feedback = (
        f"The picture takes them from the end of the list, blind to the limits ahead. It gets "
        f"{counted(len(taken), 'facility')} all the same, and so does every other order."
    )
    return Question(
        "You open facilities one by one, in any order, passing over each that would break a "
        f"limit. Can a bad order leave you stuck with fewer than {rank}?",
        None,
        [
            Option(label, right, feedback, None, signs, _opening(writer, taken))
            for label, right in (("Yes, it can", False), ("No, never", True))
        ],
    )


QUESTIONS = {
    "weightier-trip": _weightier_trip,
    "only-site": _only_site,
    "room-left": _room_left,
    "dead-end": _dead_end,
}
