"""The answers to the controls: what the quotas cost, and what it takes to meet a standard."""

import math

from pmatmed.model.tolerances import PROOF
from pmatmed.model.wording import counted, fine_percent
from pmatmed.tradeoffs.named_plans import PlanChoices
from pmatmed.tradeoffs.questions.coverage import Fewest
from pmatmed.tradeoffs.wording.quantities import Amounts
from pmatmed.tradeoffs.wording.sentences import price_words


def quota_sentence(choices: PlanChoices) -> str:
    if not choices.answers.cost_without_quotas:
        return ""
    (cost, proven), frontier = choices.answers.cost_without_quotas, choices.frontier
    price = price_words(choices.amounts, cost, frontier.plans[0].cost).removesuffix(" on average")
    found = "" if proven and frontier.rules_out(math.inf, frontier.plans[0].cost) else " found"
    return f"With the quotas, the cheapest plan{found} takes {price[0].lower()}{price[1:]}."


def standard_sentences(choices: PlanChoices) -> str:
    answers, amounts, said = choices.answers, choices.amounts, []
    if answers.fewest:
        said.append(_fewest(amounts, answers.fewest))
    if (found := answers.coverage) and found.sites:
        sites, share = counted(choices.instance.oracle.full_rank, "site"), fine_percent(found.share)
        if not found.proven:
            most = f"; none can pass {fine_percent(found.bound)}" if found.bound < 1 - PROOF else ""
            said.append(f"With {sites}, the best plan so far has {share}{most}.")
        elif found.share < 1:
            said.append(f"With {sites}, at most {share} can be within it.")
    return " ".join(filter(None, [*said, answers.refusal]))


def _fewest(amounts: Amounts, fewest: Fewest) -> str:
    everyone, impossible = f"everyone within {amounts.standard}", math.isinf(fewest.needed)
    if fewest.out_of_reach.any():
        who = amounts.people(fewest.out_of_reach)
        rest = "" if impossible else f" For everyone else it takes {_how_many(fewest)}."
        return f"No number of sites puts {everyone}: for {who}, none is that near.{rest}"
    if impossible:
        return f"No number of sites puts {everyone} under these quotas."
    return f"It takes {_how_many(fewest)} to put {everyone}."


def _how_many(fewest: Fewest) -> str:
    if math.isinf(fewest.enough):
        return f"at least {counted(int(fewest.needed), 'site')}"
    span = f"{int(fewest.needed):,} to " if fewest.needed < fewest.enough else ""
    return span + counted(int(fewest.enough), "site")
