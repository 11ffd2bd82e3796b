"""The sentences about a standard: how many can be within it, and how many sites all would take."""

import math

from pmatmed.model.wording import counted, fine_percent
from pmatmed.tradeoffs.named_plans import PlanChoices
from pmatmed.tradeoffs.questions.coverage import Fewest
from pmatmed.tradeoffs.wording.quantities import Amounts


def standard_sentences(choices: PlanChoices) -> str:
    answers, amounts, said = choices.answers, choices.amounts, []
    if answers.fewest:
        said.append(_fewest(amounts, answers.fewest))
    if (found := answers.coverage) and found.sites:
        sites, share = counted(choices.instance.oracle.full_rank, "site"), fine_percent(found.share)
        if not found.proven:
            most = fine_percent(found.bound)
            said.append(f"With {sites}, the best plan found has {share}; none can pass {most}.")
        elif found.share < 1:
            said.append(f"With {sites}, at most {share} can be within it.")
    return " ".join(filter(None, [*said, answers.refusal]))


def _fewest(amounts: Amounts, fewest: Fewest) -> str:
    everyone, impossible = f"everyone within {amounts.standard}", math.isinf(fewest.needed)
    if fewest.out_of_reach.any():
        who = amounts.people(fewest.out_of_reach)
        rest = "" if impossible else f" All the others take {_how_many(fewest)}."
        return f"No number of sites puts {everyone}: for {who}, none is that near.{rest}"
    if impossible:
        return f"No number of sites puts {everyone} under these quotas."
    return f"It takes {_how_many(fewest)} to put {everyone}."


def _how_many(fewest: Fewest) -> str:
    if math.isinf(fewest.enough):
        return f"at least {counted(int(fewest.needed), 'site')}"
    span = f"{int(fewest.needed):,} to " if fewest.needed < fewest.enough else ""
    return span + counted(int(fewest.enough), "site")
