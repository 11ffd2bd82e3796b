"""The parts of a scene that are shown beside the picture."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pmatmed.explain.steps.narrative import KINDS, symbols_in
from pmatmed.explain.steps.step import Step
from pmatmed.model.arrays import Floats
from pmatmed.model.instance import Instance
from pmatmed.model.wording import amount, counted, figure, listed, promised
from pmatmed.player import contract
from pmatmed.rounding.check import Check
from pmatmed.rounding.record import Run


def step(
    told: Step, stages: Mapping[str, Any], instance: Instance, before: Floats, opening: Floats
) -> contract.Step:
    """`before` and `opening` say how far each facility is open before the step and after it."""
    kind = KINDS[told.kind]
    code = stages[kind["stage"]]["code"]
    formula = told.check.claim.formula if told.check else ""
    shown: contract.Step = {
        "kind": told.kind,
        "stage": kind["stage"],
        "lines": kind["lines"],
        "layers": kind["layers"],
        "spotlight": kind.get("spotlight", []),
        "title": told.title,
        "text": told.text,
        "clients": told.clients,
        "facilities": told.facilities,
        "changes": [
            (int(i), round(float(opening[i]), 4)) for i in np.flatnonzero(opening != before)
        ],
        "check": inequality(told.check, instance) if told.check else None,
        "symbols": symbols_in(" ".join([told.title, told.text, formula])),
        "codeSymbols": symbols_in(" ".join(code)),
        "alt": _picture_in_words(told, instance, opening),
    }
    if told.surprises:
        shown["surprises"] = [*told.surprises]
    return shown


def inequality(check: Check, instance: Instance) -> contract.Inequality:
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


def meters(run: Run, kind: str) -> list[contract.Meter]:
    """A solution's two factors. The guarantee does not cover the exact one.

    A factor that no route makes infinite is left to the step's words.
    """
    solution = run.solutions[kind]
    bounds = run.guarantee if run.guarantee and kind != "exact" else (None, None)
    cost = f"Cost {figure(solution.cost, 5)} ÷ LP value {figure(run.lp.value, 5)}"
    rows = (
        ("Worst dilation (trip ÷ radius)", solution.max_dilation, bounds[0]),
        (cost, run.cost_factor(solution), bounds[1]),
    )
    unpromised = "no guarantee" * (kind != "exact")
    return [
        {
            "label": label,
            "value": min(value, 1e9),
            "words": figure(value),
            "bound": bound,
            "promise": f"guarantee {promised(bound)}" if bound else unpromised,
        }
        for label, value, bound in rows[int(not np.isfinite(run.instance.radii).any()) :]
        if value < np.inf or not solution.stranded.any()
    ]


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
