"""The Plans view's controls: the number of sites, the standard, the quotas and the unit."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from pmatmed.model import fields
from pmatmed.model.groups import read_groups
from pmatmed.model.wording import counted
from pmatmed.tradeoffs.named_plans import COVERING
from pmatmed.tradeoffs.questions.question import OWN_GROUPS, Question
from pmatmed.tradeoffs.wording.quantities import Amounts
from pmatmed.ui import widgets
from pmatmed.ui.page import Event
from pmatmed.ui.state.session import Session
from pmatmed.ui.views.tradeoffs.chosen_plans import choose, settings
from pmatmed.ui.views.tradeoffs.question import MOST_SITES, offered, standard_of

_UNITS = {
    "": "In what unit?",
    "m": "metres",
    "km": "km",
    "mi": "miles",
    "s": "seconds",
    "min": "minutes",
}
_LONGEST_NAME = 100


def _set(state: Session, name: str, value: object) -> None:
    settings(state).pop(name, None)
    if value is not None:
        settings(state)[name] = str(value)


def draw(state: Session, question: Question, amounts: Amounts, remark: str) -> None:
    """One row, which reads as a sentence. `remark` says what the last change kept."""
    instance, within = state.main.instance, standard_of(state)
    words = partial(widgets.plain_text, tone="word")

    def number(label: str, name: str, value: float | None, width: int, **options: Any) -> None:
        apply = options.pop("apply", partial(_set, state, name))
        options |= {"label_visibility": "collapsed", "width": width}
        widgets.bound(st.number_input, label, f"ask-{name}", value, apply, **options)

    def set_standard(new: float | None) -> None:
        _set(state, "within", None if new is None else f"{new * amounts.size:.12g}")

    whole = {"min_value": 0, "max_value": MOST_SITES, "step": 1}
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="asking"):
        words("Open")
        sites = question.sites or max(1, instance.oracle.full_rank)
        number("Number of sites", "sites", sites, 130, **whole | {"min_value": 1})
        words("sites.  Who is within")
        shown = None if within is None else float(f"{within / amounts.size:.12g}")
        lengths = {"min_value": 0.0, "format": "%g", "placeholder": "how far"}
        number("Standard: within how far", "within", shown, 100, apply=set_standard, **lengths)
        words(f"{amounts.unit}?")
        if columns := offered(state).columns:
            words(" At least")
            number("At least in each", "least", question.least, 76, placeholder="0", **whole)
            words("and at most")
            number("At most in each", "most", question.most, 76, placeholder="any", **whole)
            words("in each")
            names = {name: name for name in columns}
            widgets.menu("Quotas by", names, question.column, "quotas-by", state.main, 150)
        else:
            how = "For quotas, add a column such as a county to the table of sites."
            remark = f"{how} {remark}"
        own = question.has_quotas and question.column != OWN_GROUPS
        if own and (instance.oracle.minimums or any(read_groups(instance).capacity.values())):
            remark = f"These quotas replace the instance's own. {remark}"
        widgets.plain_text(remark, "quiet")


def empty_sites_switch(state: Session) -> None:
    if count := len(offered(state).empty_sites):
        widgets.bound(
            st.toggle,
            f"No site in the {counted(count, 'place')} where nobody lives",
            "ask-empty",
            settings(state).get("empty") != "true",
            lambda left_out: _set(state, "empty", "false" if left_out else "true"),
        )


def unit_menu(state: Session) -> None:
    """Ask for the unit of lengths that have none."""
    if not state.main.instance.length_unit:
        widgets.menu("Unit of the lengths", _UNITS, "", "unit", state.main, 150)


def _unit_chosen(state: Session, event: Event) -> None:
    unit = fields.choice(event.get("value"), [*_UNITS], "unit")
    if unit and not state.main.instance.length_unit:
        state.main.change(partial(replace, unit=unit))


def _column_chosen(state: Session, event: Event) -> None:
    _set(state, "by", fields.text(event.get("value"), "column")[:_LONGEST_NAME])


def _count_chosen(state: Session, event: Event) -> None:
    count, _, plan = fields.text(event.get("value"), "sites")[:_LONGEST_NAME].partition(" ")
    show_count(state, count, covering=plan == COVERING)


def show_count(state: Session, count: object, *, covering: bool) -> None:
    """Take this number of sites. With `covering`, map B shows the plan that covers most."""
    _set(state, "sites", count)
    if covering:
        choose(state, "b", COVERING)


EVENTS = {"unit": _unit_chosen, "quotas-by": _column_chosen, "site-count": _count_chosen}
