"""The parts of a scene that are shown beside the picture."""

from dataclasses import replace

import numpy as np

from pmatmed.explain.steps.narrative import KINDS, source_of, stages_of, symbols_in
from pmatmed.explain.steps.step import Step
from pmatmed.model.arrays import Floats
from pmatmed.model.instance import Instance
from pmatmed.model.shown_costs import cost_name, cost_text, shown_cost, shown_factor
from pmatmed.model.wording import amount, counted, figure, listed, promised
from pmatmed.player import contract
from pmatmed.rounding.check import Check
from pmatmed.rounding.record import Run
from pmatmed.rounding.variants import Variant


def step(
    source: Step,
    variant: Variant,
    instance: Instance,
    before: Floats,
    opening: Floats,
    worded: bool = True,
) -> contract.Step:
    """`before` and `opening` say how far each facility is open before the step and after it.

    A step that is not `worded` keeps only its title and its effect on the picture.
    """
    if not worded:
        source = replace(source, text="", check=None, surprises=())
    elif source.check and _says_nothing(source.check):
        source = replace(source, check=None)
    kind = KINDS[source.kind]
    code = stages_of(variant, instance.power)[kind["stage"]]["code"]
    formula = source.check.claim.formula if source.check else ""
    shown: contract.Step = {
        "kind": source.kind,
        "stage": kind["stage"],
        "lines": kind["lines"],
        "layers": kind["layers"],
        "spotlight": kind.get("spotlight", []),
        "title": source.title,
        "text": source.text,
        "clients": source.clients,
        "facilities": source.facilities,
        "changes": [
            (int(i), round(float(opening[i]), 4)) for i in np.flatnonzero(opening != before)
        ],
        "check": inequality(source.check, instance) if source.check else None,
        "symbols": symbols_in(" ".join([source.title, source.text, formula])) if worded else [],
        "codeSymbols": symbols_in(" ".join(code)),
        "source": source_of(source.kind, variant),
        "alt": _alt_text(source, instance, opening) if worded else "",
    }
    if source.folds:
        shown["folds"] = [*source.folds]
    if source.surprises:
        shown["surprises"] = [*source.surprises]
    return shown


def _says_nothing(check: Check) -> bool:
    """True of 0 ≤ 0, which is also how a claim about sets holds."""
    return check.holds and check.lhs == check.rhs == 0


def inequality(check: Check, instance: Instance) -> contract.Inequality:
    lhs, rhs, as_trips = check.lhs, check.rhs, check.claim.costs and instance.power != 1
    if as_trips:
        lhs, rhs = shown_cost(instance, lhs), shown_cost(instance, rhs)
    digits = next((d for d in range(4, 8) if figure(lhs, d) != figure(rhs, d)), 4)
    signs = ("<", "≥") if check.claim.strict else ("≤", ">")
    left, right = figure(lhs, digits), figure(rhs, digits)
    client = None if check.client is None else instance.clients[check.client].id
    who = client and f"{'tightest' if len(check.lefts) > 1 else 'for'}: {client}"
    return {
        "stage": check.claim.stage,
        "source": check.claim.source,
        "words": check.claim.words,
        "formula": check.claim.formula,
        "numbers": f"{left} {signs[not check.holds]} {right}",
        "holds": check.holds,
        "who": "as equivalent trips" if as_trips else who,
    }


def meters(run: Run, kind: str) -> list[contract.Meter]:
    """A solution's radius and cost factors, with the guarantee unless it is the exact solution.

    A factor that is infinite because a client has no route is left out; the step's text says so.
    """
    instance, solution, promise = run.instance, run.solutions[kind], run.shown_guarantee
    bounds = promise if promise and kind != "exact" else (None, None)
    own, least = (cost_text(instance, value) for value in (solution.cost, run.lp.value))
    cost = f"{cost_name(instance).capitalize()} {own} ÷ LP value {least}"
    rows = [(cost, shown_factor(instance, run.cost_factor(solution)), bounds[1])]
    if np.isfinite(run.instance.radii).any():
        rows.insert(0, ("Worst dilation (trip ÷ radius)", solution.max_dilation, bounds[0]))
    unpromised = "" if kind == "exact" else "no guarantee"
    return [
        {
            "label": label,
            "value": min(value, 1e9),
            "words": figure(value),
            "bound": bound,
            "promise": f"guarantee {promised(bound)}" if bound else unpromised,
        }
        for label, value, bound in rows
        if value < np.inf or not solution.stranded.any()
    ]


def _alt_text(source: Step, instance: Instance, opening: Floats) -> str:
    clients, facilities = instance.clients, instance.facilities
    used = [
        facilities[i].id + (f" ({amount(opening[i])})" if opening[i] < 1 else "")
        for i in np.flatnonzero(opening)
    ]
    bright = [clients[j].id for j in source.clients or ()]
    bright += [facilities[i].id for i in source.facilities or ()]
    sizes = f"{counted(len(clients), 'client')} and {counted(len(facilities), 'facility')}"
    highlighted = f" Highlighted: {listed(bright, 15)}." if bright else ""
    return f"A map of {sizes}. Open: {listed(used, 15)}.{highlighted}"
