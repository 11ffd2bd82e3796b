"""The small print of a comparison: what its plans assume, and what is proven. Plain text."""

import numpy as np

from pmatmed.model.groups import GROUPED_TYPES
from pmatmed.model.instance import Instance
from pmatmed.model.matroids.document import TOTAL
from pmatmed.model.wording import counted, figure, listed
from pmatmed.tradeoffs.named_plans import PlanChoices
from pmatmed.tradeoffs.plans import has_radii, inhabited
from pmatmed.tradeoffs.questions.question import OWN_GROUPS, Question

_MOST_GROUPS = 6
_DISTANCES = {
    "euclidean": "are straight lines",
    "haversine": "are as the crow flies, not by road",
    "manhattan": "run along a grid",
    "matrix": "come from the given table",
}


def assumptions(choices: PlanChoices, question: Question, left_out: int) -> list[str]:
    """`left_out` is the number of empty places that were not allowed as sites."""
    instance, amounts = choices.instance, choices.amounts
    people = inhabited(instance)
    empty = "" if people.all() else f", {int((~people).sum()):,} of them empty"
    heads = ", read as people" if amounts.counts_people else ""
    no_unit = ", which names no unit" if instance.metric == "matrix" and not amounts.unit else ""
    said = [
        f"{counted(len(people), 'place')}{empty}, with a demand of "
        f"{figure(instance.demands.sum(), 6)} in all{heads}.",
        f"Of {counted(len(instance.facilities), 'possible site')}, "
        f"{_limits(instance, question.column)}.",
        f"Left out as sites: {counted(left_out, 'place')} where nobody lives." if left_out else "",
        "Everyone goes to the nearest open site, and no site is ever full.",
        f"Trips {_DISTANCES[instance.metric]}{no_unit}.",
        "The cost adds each open site's own to every trip times its demand."
        if instance.costs.any()
        else "Opening a site costs nothing.",
    ]
    if amounts.powered:
        said.append(
            f"Each trip counts to the power {instance.power:g}. The equivalent trip is the one "
            "that would cost as much if everyone made it."
        )
    if instance.kept.any():
        said.append(f"Kept open in every plan: {counted(int(instance.kept.sum()), 'site')}.")
    if has_radii(instance):
        limit = amounts.length(amounts.radius) if amounts.radius else "each place's own"
        freed = np.isinf(instance.radii[~people]).all() and not people.all()
        said.append(f"The limit on trips is {limit}{'; empty places have none' if freed else ''}.")
    if missing := instance.space.missing_routes:
        said.append(f"There is no route for {counted(missing, 'pair')} of a place and a site.")
    if amounts.within is not None:
        said.append(f"The standard of {amounts.standard} is a measure, and not a limit.")
    return [*filter(None, said), proof_sentence(choices)]


def proof_sentence(choices: PlanChoices) -> str:
    count, proven = len(choices.steps), sum(choices.frontier.proven)
    if choices.complete and count == 1:
        return "It is proven that no allowed plan is cheaper or fairer."
    if choices.complete:
        return f"It is proven that any allowed plan is matched or beaten by one of these {count}."
    return (
        f"The search is not complete: of {counted(count, 'plan')} found, {proven or 'none'} "
        f"{'is' if proven <= 1 else 'are'} proven best. Hollow dots may yet be beaten."
    )


def _limits(instance: Instance, column: str) -> str:
    oracle, rank = instance.oracle, instance.oracle.full_rank
    groups = [limit for limit in oracle.limits if limit.name and limit.name != TOTAL]
    binding = [g for g in groups if g.capacity < min(len(g.members), rank + 1)]
    if binding and len({group.capacity for group in groups}) == 1:
        binding = groups
    quotas = [
        f"{bound} {_by_group(counts, len(groups), column)}"
        for bound, counts in (
            ("at least", {minimum.name: minimum.least for minimum in oracle.minimums}),
            ("at most", {group.name: group.capacity for group in binding}),
        )
        if counts
    ]
    words = f"at most {rank:,} may open"
    if quotas:
        return f"{words}, with {', and '.join(quotas)}"
    plain = instance.matroid["type"] in GROUPED_TYPES
    return words if plain else f"{words}, in some combinations only"


def _by_group(counts: dict[str, int], groups: int, column: str) -> str:
    """Word the quotas of some of the `groups`. A long list is cut short."""
    if len(counts) == groups > 1 and len({*counts.values()}) == 1:
        what = "groups" if column in ("", OWN_GROUPS) else f"values of “{column}”"
        return f"{max(counts.values()):,} in each of the {groups:,} {what}"
    each = [f"{count:,} in “{name}”" for name, count in counts.items()]
    if len(each) > _MOST_GROUPS:
        rest = len(each) - _MOST_GROUPS + 1
        return f"{', '.join(each[: _MOST_GROUPS - 1])}, and quotas for {rest:,} other groups"
    return listed(each, _MOST_GROUPS)
