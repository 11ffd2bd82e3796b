"""The questions before the paper's decisions."""

import numpy as np

from pmatmed.explain.paper.counterfactuals import charges_of, ties_with_opened
from pmatmed.explain.paper.writer import PaperStepWriter
from pmatmed.explain.steps.markup import verbatim
from pmatmed.explain.steps.questions import Option, Question, broken_limit, least
from pmatmed.explain.steps.signs import MOST_SIGNS, amounts, on_client, on_site
from pmatmed.explain.steps.step import Step
from pmatmed.model.wording import amount, figure
from pmatmed.rounding.paper.integral import pair


def question_before(writer: PaperStepWriter, step: Step) -> Question | None:
    if step.kind not in _ASKERS or len(step.centres) != 1:
        return None
    return _ASKERS[step.kind](writer, step.centres[0])


def _next_centre(writer: PaperStepWriter, position: int) -> Question:
    filtering = writer.run.filtering
    left = np.flatnonzero(filtering.cluster_of >= position)
    prompt = "Click the client that Filter picks next. The numbers are the order values (φ)."
    return least(writer, prompt, "φ", left, filtering.priority[left], writer.centres[position])


def _next_leader(writer: PaperStepWriter, position: int) -> Question:
    integral = writer.run.integral
    turn = integral.leaders.tolist().index(position)
    left = np.flatnonzero(np.isin(integral.leader_of, integral.leaders[turn:]))
    prompt = "Click the centre that leads next. The numbers are the half-integral distances (Ĉ)."
    clients, values = writer.centres[left], integral.half_distance[left]
    return least(writer, prompt, "Ĉ", clients, values, writer.centres[position])


def _which_class(writer: PaperStepWriter, position: int) -> Question | None:
    sets, name = writer.run.balls[position], writer.centre(position)
    if writer.run.filtering.large[sets.centre]:
        return None
    held = amount(writer.run.lp.y[sets.guarded].sum())
    verdict = "a whole facility or more" if sets.self_sufficient else "less than a whole facility"
    feedback = f"Inside the G of {name} the LP opens {held}, which is {verdict}."
    inside = amounts(writer.run.lp.y, sets.guarded)
    signs = [
        *inside,
        on_client(sets.centre, f"G holds {held} {'≥' if sets.self_sufficient else '<'} 1"),
    ]
    prompt = f"Look at what is open inside its guarded set (G). Is {name} self-sufficient?"
    options = [
        Option("Self-sufficient", sets.self_sufficient, feedback, signs=signs),
        Option("May borrow", not sets.self_sufficient, feedback, signs=signs),
    ]
    return Question(prompt, None, options, [*inside, on_client(sets.centre)])


def _which_opens(writer: PaperStepWriter, leader: int) -> Question | None:
    run, instance = writer.run, writer.instance
    opened, own = int(run.integral.served_by[leader]), pair(run.half, leader).tolist()
    if len(own) < 2 or instance.kept[own].any():
        return None
    other = own[1] if own[0] == opened else own[0]
    charges, tied = charges_of(run), ties_with_opened(run, opened)
    digits = next(
        (d for d in range(4, 10) if figure(charges[opened], d) != figure(charges[other], d)), 4
    )
    total = {i: figure(charges[i], digits) for i in own}
    trips = {i: figure(charges[i] - instance.costs[i], 4) for i in own}
    terms = {i: f"{figure(instance.costs[i], 4)} to open, {trips[i]} in trips" for i in own}
    quoted = " and ".join(f"{writer.facility(i)} {total[i]} ({terms[i]})" for i in own)
    swapped = np.maximum(run.integral.y, instance.kept)
    swapped[[opened, other]] = 0, 1
    broken = broken_limit(instance, swapped) if charges[other] < charges[opened] else None
    name, signs = writer.facility(opened), {i: [on_site(i, f"H charges {total[i]}")] for i in own}
    verdict = f"So {name} opens."
    if tied:
        verdict = f"Either leads to the same H in all, and the run took {name}."
    elif broken:
        verdict = (
            f"Yet {name} opens, because a limit decides: {writer.facility(other)} in its place "
            f"would break one ({verbatim(broken[0])}), and making room would cost more than it "
            "saves."
        )
        signs[other] = [on_site(other, broken[0])]
        signs[other] += [on_site(i) for i in broken[1] if swapped[i] and i != other][:MOST_SIGNS]
    if np.isinf(charges[own]).any():
        verdict += " A charge is infinite where a centre has no route."
    feedback = f"H charges {quoted}. {verdict}"
    options = [Option(writer.facility(i), tied or i == opened, feedback, i, signs[i]) for i in own]
    prompt = (
        f"One facility in the pair of {writer.centre(leader)} will open. H charges each its "
        "opening cost, plus demand × trip for the centres that would go there. Within the "
        "limits, which?"
    )
    return Question(prompt, "facilities", options, [on_site(i, terms[i]) for i in own])


_ASKERS = {
    "filter-pick": _next_centre,
    "balls-unit": _which_class,
    "integral-pick": _next_leader,
    "integral-open": _which_opens,
}
