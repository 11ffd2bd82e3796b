"""The fold of the Files dialog: each table's first rows and columns, and every other option."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from pmatmed.formats.reading.doubts import field_in_words
from pmatmed.formats.reading.options import FILLABLE, ROLES
from pmatmed.model.fields import shown
from pmatmed.model.groups import EVERY_GROUP
from pmatmed.ui.importer.reading import Attempt, SheetMenu, TablePreview
from pmatmed.ui.importer.state import ImportState
from pmatmed.ui.widgets import bound, plain_text

_DECIMALS = {".": "point", ",": "comma"}
_WIDTH = 190


def more_options(state: ImportState, menus: Mapping[str, SheetMenu], attempt: Attempt) -> None:
    with st.container(key="import-more"), st.expander("More options"):
        _tables(attempt.previews, state)
        row = st.container(horizontal=True, vertical_alignment="bottom")
        _sheet_menus(row, menus, state)
        _limits(row, state, attempt.site_ids)
        _reading(row, state)
        if state.problem:
            plain_text(state.problem, "error")


def _tables(previews: Mapping[str, TablePreview], state: ImportState) -> None:
    """Each table's first rows, and a menu for each field, set to the column that was used."""

    def choose(key: str, title: str | None) -> None:
        state.change(columns={key: title or ""})

    tabs = st.tabs([role.capitalize() for role in previews]) if previews else ()
    for tab, (role, table) in zip(tabs, previews.items(), strict=True):
        frame = pd.DataFrame(table.rows, columns=table.header, dtype="string")
        tab.dataframe(frame, hide_index=True, row_height=26)
        row = tab.container(horizontal=True)
        for (owner, name), title in table.fields.items():
            key = f"{owner}.{name}"
            bound(
                row.selectbox,
                field_in_words(name),
                f"column-{role}-{key}",
                title,
                partial(choose, key),
                options=[*dict.fromkeys(["", title or "", *table.titles])],
                format_func=lambda choice: choice or "(none)",
                placeholder="choose",
                width=_WIDTH,
            )


def _sheet_menus(row: Any, menus: Mapping[str, SheetMenu], state: ImportState) -> None:
    def choose(role: str, title: str | None) -> None:
        if title is None:
            state.forget("sheets", role)
            state.forget("columns")
        else:
            state.change(sheets={role: title})

    for role, (noun, hidden) in menus.items():
        _control(
            row.selectbox,
            f"{role.capitalize()} {noun}",
            state.options.sheets.get(role),
            partial(choose, role),
            options=[*hidden],
            format_func=lambda title, hidden=hidden: (
                f"{title} (hidden)" if hidden[title] else title
            ),
            placeholder="automatic",
        )


def _limits(row: Any, state: ImportState, site_ids: list[str]) -> None:
    def limit_groups(most: int | None) -> None:
        state.forget("capacities")
        state.change(capacities={} if most is None else {EVERY_GROUP: most})

    each = state.options.capacities.get(EVERY_GROUP)
    limits = {"min_value": 0, "step": 1, "placeholder": "no limit"}
    _control(row.number_input, "At most in each group", each, limit_groups, **limits)
    _values(row, "Sites that stay open", state, "keep", site_ids, "none")


def _reading(row: Any, state: ImportState) -> None:
    options = state.options

    def setter(option: str) -> Callable[[str | None], None]:
        return lambda value: state.change(**{option: (value or "").strip() or None})

    def fill(entries: list[str]) -> None:
        parts = (entry.partition("=") for entry in entries)
        state.forget("fill")
        known = {name.strip(): value for name, _, value in parts}
        state.problem = "".join(
            f"Empty cells: {shown(name)} is not one of {', '.join(FILLABLE)}. "
            for name in known.keys() - {*FILLABLE}
        )
        state.change(fill={name: known[name] for name in known if name in FILLABLE})

    auto = {"placeholder": "automatic"}
    _control(row.text_input, "Unit", options.unit or "", setter("unit"), placeholder="m, km, min")
    system = {"placeholder": "such as 4326"}
    _control(row.text_input, "Coordinate system", options.crs or "", setter("crs"), **system)
    rows = {"options": ROLES[:2], **auto}
    _control(row.selectbox, "Rows of the distances", options.rows, setter("rows"), **rows)
    _values(row, "Marks for no route", state, "no_route", ["-1", "9999"], "empty, NA, inf")
    filled = [f"{name}={value}" for name, value in options.fill.items()]
    usual = ["demand=0", "demand=1", "cost=0"]
    _free_choice(row, "Empty cells", filled, fill, usual, "choose what they count as")
    marks = {"options": [*_DECIMALS], "format_func": _DECIMALS.__getitem__, **auto}
    _control(row.selectbox, "Decimal mark", options.decimal, setter("decimal"), **marks)
    _control(row.text_input, "Encoding", state.encoding or "", state.set_encoding, **auto)
    label = "The distances are a network"
    bound(
        row.checkbox, label, "import-network", options.network, lambda on: state.change(network=on)
    )


def _control(
    widget: Any, label: str, value: Any, apply: Callable[[Any], object], **more: Any
) -> None:
    bound(widget, label, f"import-{label}", value, apply, width=_WIDTH, **more)


def _values(
    row: Any, label: str, state: ImportState, option: str, usual: list[str], hint: str
) -> None:
    """The control of an option that is a tuple of texts."""
    chosen = [*getattr(state.options, option)]
    _free_choice(row, label, chosen, lambda new: state.change(**{option: (*new,)}), usual, hint)


def _free_choice(
    row: Any,
    label: str,
    chosen: list[str],
    apply: Callable[[Any], object],
    usual: list[str],
    hint: str,
) -> None:
    """A multiselect that also accepts typed values."""
    settings = {"placeholder": hint, "accept_new_options": True, "select_all": False}
    offered = [*dict.fromkeys([*usual, *chosen])]
    _control(row.multiselect, label, chosen, apply, options=offered, **settings)
