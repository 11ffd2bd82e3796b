"""A lesson's questions about Filter and the centres' sets."""

import numpy as np

from pmatmed.explain.paper.writer import PaperStepWriter
from pmatmed.explain.steps.questions import MOST_OPTIONS, Option, Question, mixed
from pmatmed.explain.steps.signs import MOST_SIGNS, hop, on_client, on_site, trip
from pmatmed.explain.steps.step import Step
from pmatmed.model.wording import amount, figure
from pmatmed.rounding.paper.record import PaperRun


def _who_is_covered(run: PaperRun, _: Step) -> Question | None:
    """Contrast the farthest client that the first centre covers with the nearest uncovered one."""
    writer, filtering = PaperStepWriter(run), run.filtering
    centre, cover = int(filtering.centres[0]), filtering.cover_radius
    away = run.instance.space.from_client(centre, np.arange(len(cover)))
    covered = filtering.cluster_of == 0
    if covered.all() or covered.sum() < 2 or filtering.large.any():
        return None
    far = int(np.where(covered, away, -1).argmax())
    near = int(np.where(covered, np.inf, away).argmin())
    options = []
    for k in sorted((far, near)):
        test = f"{figure(away[k])} {'≤' if covered[k] else '>'} 2 × {figure(cover[k])}"
        feedback = (
            f"For {writer.client(k)}, {test}, so the circle of "
            f"twice its λ {'reaches' if covered[k] else 'falls short of'} {writer.client(centre)}."
        )
        signs = [on_client(k, "", 2 * cover[k]), hop(k, centre, test)]
        options.append(Option(writer.client(k), bool(covered[k]), feedback, k, signs))
    both = writer.clients(sorted((far, near)))
    prompt = f"{writer.client(centre)} is the first centre. It covers just one of {both}. Click it."
    return Question(
        prompt, "clients", options, [hop(k, centre, figure(away[k])) for k in (far, near)]
    )


def _balls_apart(run: PaperRun, _: Step) -> Question | None:
    writer, centres, cover = PaperStepWriter(run), run.filtering.centres, run.filtering.cover_radius
    if not 1 < len(centres) <= MOST_OPTIONS or run.filtering.large.any():
        return None
    earlier, later = (centres[side] for side in np.triu_indices(len(centres), 1))
    away = run.instance.space.client_pairs(earlier, later)
    at = int((away - cover[earlier] - cover[later]).argmin())
    j, k = int(earlier[at]), int(later[at])
    test = f"{figure(away[at])} > {figure(cover[j])} + {figure(cover[k])}"
    feedback = (
        f"The closest call is {test}. {writer.client(k)} was not covered, so it is more than twice "
        f"its own λ from {writer.client(j)}, whose λ is no larger."
    )
    signs = [on_client(j, "", cover[j]), on_client(k, "", cover[k]), hop(j, k, test)]
    labels = {"Yes, if they are near": False, "No, never": True}
    return Question(
        "Draw each centre's circle of radius λ again. Can two of these circles overlap?",
        None,
        [Option(label, right, feedback, signs=signs) for label, right in labels.items()],
    )


def _forgotten_site(run: PaperRun, _: Step) -> Question | None:
    writer, x, options = PaperStepWriter(run), run.lp.x, []
    for i in np.flatnonzero(run.lp.y)[: MOST_OPTIONS + 1].tolist():
        users, name = x.client[x.facility == i], writer.facility(i)
        centres = np.intersect1d(users, writer.centres)
        if centres.size:
            feedback = f"The centre {writer.client(centres[0])} uses {name} in the LP."
            signs = [trip(centres[0], i), on_site(i, "a centre needs it")]
        else:
            feedback = f"No centre uses {name}: Filter covered all of its clients."
            signs = [on_site(i, "no centre uses it"), *(trip(k, i) for k in users[:MOST_SIGNS])]
        options.append(Option(name, not centres.size, feedback, i, signs))
    prompt = "The LP opens the filled squares. Click one that nobody needs if only centres count."
    return mixed(Question(prompt, "facilities", options))


def _half_within(run: PaperRun, step: Step) -> Question | None:
    if len(step.centres) != 1:
        return None
    writer, centre = PaperStepWriter(run), run.balls[step.centres[0]].centre
    cover, mean = run.filtering.cover_radius[centre], run.lp.lp_distance[centre]
    own = run.lp.x.of(centre)
    shares, lengths = run.lp.x.amount[own], run.lp.x.distance[own]
    outside = float(shares[lengths > cover].sum())
    if not (outside and np.isclose(cover, 2 * mean)):
        return None
    trips = [*map(trip, [centre] * MOST_SIGNS, run.lp.x.facility[own], map(amount, shares))]
    rule = f"Half of it beyond {figure(cover)} would alone lift the average over {figure(mean)}."
    share, too_much = amount(outside), f"0.9 × {figure(cover)} > {figure(mean)}"
    rows = (
        ("None of it", False, f"Here {share} does. {rule}", f"{share} is outside"),
        ("Up to half", True, f"{rule} Here {share} is outside.", "half or more inside"),
        ("Up to 0.9", False, f"{too_much}, which is more than the average. {rule}", too_much),
    )
    return Question(
        f"The average trip of {writer.client(centre)} is {writer.length(mean)}, and its λ is twice "
        "that. From this alone, how much of its service can come from beyond λ?",
        None,
        [
            Option(label, right, feedback, signs=[on_client(centre, words, cover), *trips])
            for label, right, feedback, words in rows
        ],
    )


def _outside_the_guard(run: PaperRun, step: Step) -> Question | None:
    if len(step.centres) != 1:
        return None
    writer, sets = PaperStepWriter(run), run.balls[step.centres[0]]
    if sets.foreign is None or len(sets.cell) >= MOST_SIGNS or sets.reach < sets.foreign_distance:
        return None
    centre, gamma, options = sets.centre, figure(sets.foreign_distance), []
    foreign = trip(centre, sets.foreign, f"γ = {gamma}")
    sites = sorted([*sets.cell.tolist(), sets.foreign])
    for i in sites:
        name, far = writer.facility(i), figure(writer.distance(centre, i))
        cut = i not in sets.guarded and i != sets.foreign
        test, verdict = (f"{far} > γ", "not in") if cut else (f"{far} ≤ γ", "in")
        feedback = f"{name} is in the cell, and {test} = {gamma}: it is {verdict} G."
        signs = [trip(centre, i, test), foreign]
        if i == sets.foreign:
            feedback = f"{name} is in another centre's cell. It is the one that sets γ = {gamma}."
            signs = [foreign, on_site(i, "not in this cell")]
        options.append(Option(name, cut, feedback, i, signs))
    prompt = (
        f"Now {writer.client(centre)}. Click the facility that is in its cell, but not in its G."
    )
    given = [trip(centre, i, figure(writer.distance(centre, i))) for i in sites]
    return mixed(Question(prompt, "facilities", options, given))


QUESTIONS = {
    "who-is-covered": _who_is_covered,
    "balls-apart": _balls_apart,
    "forgotten-site": _forgotten_site,
    "half-within": _half_within,
    "outside-the-guard": _outside_the_guard,
}
