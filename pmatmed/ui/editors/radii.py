"""The form for the rule that gives each client its radius, the power, the unit and the metric."""

from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from pmatmed.model import edits
from pmatmed.model.instance import Instance
from pmatmed.model.limits import MAX_POWER
from pmatmed.model.units import symbol
from pmatmed.model.wording import at_least, figure, length
from pmatmed.ui.editors.limits import BEYOND_THE_PAPER
from pmatmed.ui.state.workspace import Workspace
from pmatmed.ui.widgets import bound, plain_text, slider

_RULES = {
    "own": "Each client has its own",
    "uniform": "One radius L for all",
    "neighbourhood": "Neighbourhood: the smallest ball that holds 1/k of the demand",
    "none": "No radii",
}
_METRICS = {"euclidean": "Straight lines", "manhattan": "Along streets (Manhattan)"}


def radii_editor(workspace: Workspace) -> None:
    instance = workspace.instance
    rule = instance.radius_rule

    def number(label: str, key: str, part: str, **options: Any) -> None:
        """An input for one part of the rule."""

        def apply(new: float) -> None:
            workspace.change(lambda old: edits.with_radius_rule(old, **{part: new}))

        bound(st.number_input, label, key, getattr(rule, part), apply, **options)

    def set_fields(**values: Any) -> None:
        workspace.change(lambda old: edits.with_fields(old, **values))

    switch = partial(use_rule, workspace)
    bound(st.radio, "Radii", "rule", rule.type, switch, options=[*_RULES], format_func=_RULES.get)
    if rule.type == "uniform":
        number("L", "length", "length", min_value=0.0, step=_step(rule.length or 1), format="%g")
    if rule.type == "neighbourhood":
        number("k", "neighbours", "k", min_value=1)
        plain_text("This is the fair radius of Jung, Kannan and Lutz.", "quiet")
    if rule.type != "none":
        label = "Multiply every radius by"
        number(label, "multiplier", "multiplier", min_value=0.0, step=0.1, format="%g")
    if (finite := instance.radii[np.isfinite(instance.radii)]).size:
        longest = length(finite.max(), instance.length_unit)
        plain_text(f"The radii now run from {figure(finite.min())} to {longest}.", "quiet")
    _power_slider(workspace)
    if instance.metric == "haversine" or (instance.crs and instance.metric != "matrix"):
        plain_text(
            f"Lengths are in {instance.length_unit or 'the unit of the coordinates'}.", "quiet"
        )
    else:
        bound(
            st.text_input,
            "Unit of the lengths",
            "unit",
            instance.unit,
            lambda unit: set_fields(unit=symbol(unit)),
            placeholder="such as m, km, s or min",
            max_chars=max(20, len(instance.unit)),
            help="It names the lengths, and changes no number.",
        )
    if instance.metric in _METRICS:
        bound(
            st.radio,
            "Distances",
            "metric",
            instance.metric,
            lambda metric: set_fields(metric=metric),
            options=[*_METRICS],
            format_func=_METRICS.get,
        )


def _power_slider(workspace: Workspace) -> None:
    power = workspace.instance.power
    slider("Power on each trip", power, (1, MAX_POWER, 0.5), "power", workspace)
    words = f"A trip twice as long costs {figure(2**power)} times as much."
    words += " This is the paper's problem." if power == 1 else f" {BEYOND_THE_PAPER}"
    plain_text(words, "quiet")


def use_rule(workspace: Workspace, kind: str) -> None:
    """Switch to a rule, with an L and a k that suit the instance."""

    def edit(instance: Instance) -> Instance:
        k = max(1, instance.oracle.full_rank)
        widest = instance.base_radii[np.isfinite(instance.base_radii)].max(initial=0)
        if kind == "uniform" and not widest:
            fair = edits.with_radius_rule(instance, type="neighbourhood", k=k).base_radii
            widest = fair[np.isfinite(fair)].max(initial=0)
        return edits.with_radius_rule(
            instance, type=kind, k=k, length=float(at_least(widest or 1, 3))
        )

    workspace.change(edit)


def _step(radius: float) -> float:
    return float(10 ** np.floor(np.log10(radius) - 1))
