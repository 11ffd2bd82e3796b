"""The questions before the paper's decisions."""

import numpy as np

from pmatmed.analysis.paper.counterfactuals import ties_with_opened
from pmatmed.model.wording import amount, figure
from pmatmed.rounding.paper.integral import pair
from pmatmed.story.paper.teller import PaperTeller
from pmatmed.story.questions import Option, Question, least
from pmatmed.story.step import Step


def question_before(tell: PaperTeller, step: Step) -> Question | None:
    if step.kind not in _ASKERS or len(step.centres) != 1:
        return None
    return _ASKERS[step.kind](tell, step.centres[0])


def _next_centre(tell: PaperTeller, position: int) -> Question:
    filtering = tell.run.filtering
    left = np.flatnonzero(filtering.cluster_of >= position)
    prompt = "Click the client that Filter picks next. The numbers are the order values (φ)."
    return least(tell, prompt, "φ", left, filtering.priority[left], tell.centres[position])


def _next_leader(tell: PaperTeller, position: int) -> Question:
    integral = tell.run.integral
    turn = integral.leaders.tolist().index(position)
    left = np.flatnonzero(np.isin(integral.leader_of, integral.leaders[turn:]))
    prompt = "Click the centre that leads next. The numbers are the half-integral distances (Ĉ)."
    return least(
        tell, prompt, "Ĉ", tell.centres[left], integral.half_distance[left], tell.centres[position]
    )


def _which_class(tell: PaperTeller, position: int) -> Question | None:
    sets, name = tell.run.balls[position], tell.centre(position)
    if tell.run.filtering.large[sets.centre]:
        return None
    held = amount(tell.run.lp.y[sets.guarded].sum())
    verdict = "a whole facility or more" if sets.self_sufficient else "less than a whole facility"
    feedback = f"Inside the G of {name} the LP opens {held}, which is {verdict}."
    return Question(
        f"Look at what is open inside its guarded set (G). Is {name} in C_s or in C_b?",
        None,
        [
            Option("Self-sufficient (C_s)", sets.self_sufficient, feedback),
            Option("May borrow (C_b)", not sets.self_sufficient, feedback),
        ],
    )


def _which_opens(tell: PaperTeller, leader: int) -> Question | None:
    opened, own = int(tell.run.integral.served_by[leader]), pair(tell.run.half, leader).tolist()
    if len(own) < 2 or tell.instance.kept[own].any():
        return None
    tied, name = ties_with_opened(tell.run, opened), tell.facility(opened)
    costs = ", ".join(
        f"{tell.facility(i)} costs {figure(tell.instance.costs[i])} to open" for i in own
    )
    verdict = f"Either gives the same H, and the run took {name}."
    if not tied:
        verdict = f"With the trips counted too, and within the matroid, H is least with {name}."
    options = [Option(tell.facility(i), tied or i == opened, f"{costs}. {verdict}", i) for i in own]
    prompt = f"One facility in the pair of {tell.centre(leader)} will open. Click the one."
    return Question(prompt, "facilities", options)


_ASKERS = {
    "filter-pick": _next_centre,
    "balls-unit": _which_class,
    "integral-pick": _next_leader,
    "integral-open": _which_opens,
}
