"""The parts of a scene that are shown beside the picture."""

from dataclasses import asdict
from typing import Any

import numpy as np

from pmatmed.model.arrays import Floats
from pmatmed.model.instance import Instance
from pmatmed.model.wording import amount, counted, figure, listed
from pmatmed.rounding.proof.check import Check
from pmatmed.rounding.record import Run
from pmatmed.story.questions import Question
from pmatmed.story.script import KINDS, STAGES, symbols_in
from pmatmed.story.step import Step

_Part = dict[str, Any]


def step(told: Step, instance: Instance, opening: Floats) -> _Part:
    kind = KINDS[told.kind]
    code = STAGES[kind["stage"]]["code"]
    formula = told.check.claim.formula if told.check else ""
    return {
        **kind,
        "kind": told.kind,
        "title": told.title,
        "text": told.text,
        "clients": told.clients,
        "facilities": told.facilities,
        "check": told.check and inequality(told.check, instance),
        "symbols": symbols_in(" ".join([told.title, told.text, formula])),
        "codeSymbols": symbols_in(" ".join(code)),
        "alt": _picture_in_words(told, instance, opening),
    }


def inequality(check: Check, instance: Instance) -> _Part:
    digits = next((d for d in range(4, 8) if figure(check.lhs, d) != figure(check.rhs, d)), 4)
    signs = ("<", "≥") if check.claim.strict else ("≤", ">")
    left, right = figure(check.lhs, digits), figure(check.rhs, digits)
    client = None if check.client is None else instance.clients[check.client].id
    return {
        "stage": check.claim.stage,
        "source": check.claim.source,
        "words": check.claim.words,
        "formula": check.claim.formula,
        "numbers": f"{left} {signs[not check.holds]} {right}",
        "holds": check.holds,
        "who": client and f"{'tightest' if len(check.lefts) > 1 else 'for'}: {client}",
    }


def question(asked: Question | None) -> _Part:
    return {"question": asdict(asked)} if asked else {}


def meters(run: Run, kind: str) -> _Part:
    """A solution's two factors. The guarantee does not cover the exact one."""
    if not (solution := run.solutions.get(kind)):
        return {}
    bounds = run.guarantee if run.guarantee and kind != "exact" else (None, None)
    cost = f"Cost {figure(solution.cost, 5)} ÷ LP value {figure(run.lp.value, 5)}"
    rows = (
        ("Worst dilation (trip ÷ radius)", solution.max_dilation, bounds[0]),
        (cost, run.cost_factor(solution), bounds[1]),
    )
    return {
        "meters": [
            {"label": label, "value": min(value, 1e9), "words": figure(value), "bound": bound}
            | {
                "promise": f"guarantee {figure(bound)}"
                if bound
                else "no guarantee" * (kind != "exact")
            }
            for label, value, bound in rows[int(not np.isfinite(run.instance.radii).any()) :]
        ]
    }


def _picture_in_words(told: Step, instance: Instance, opening: Floats) -> str:
    clients, facilities = instance.clients, instance.facilities
    used = [
        facilities[i].id + (f" ({amount(opening[i])})" if opening[i] < 1 else "")
        for i in np.flatnonzero(opening)
    ]
    bright = [clients[j].id for j in told.clients or ()]
    bright += [facilities[i].id for i in told.facilities or ()]
    return (
        f"A map of {counted(len(clients), 'client')} and {counted(len(facilities), 'facility')}. "
        f"Open: {listed(used, 15)}." + f" Highlighted: {listed(bright, 15)}." * bool(bright)
    )
