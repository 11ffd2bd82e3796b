"""Editable tables of clients, facilities and edges, kept in sync with the canvas."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from pmatmed.model import edits
from pmatmed.model.groups import read_groups
from pmatmed.model.instance import Instance
from pmatmed.ui import widgets
from pmatmed.ui.bridge import connection
from pmatmed.ui.state.outcomes import new_revision
from pmatmed.ui.state.workspace import Workspace

_Delta = Mapping[str, Any]
_WIDTHS = {
    "id": 72,
    "demand": 86,
    "radius": 74,
    "cost": 70,
    "community": 100,
    "group": 86,
}
_WIDEST_ID = 150
_TEXT = ("id", "community", "group")


@dataclass
class _TableState:
    """The instance that a table's rows came from, and the one that its edits have produced.

    Streamlit reports all of a table's edits so far, relative to the rows that it was given. So
    the table keeps those rows, and its key, for as long as it alone changes the instance.
    Giving it new rows after each edit would lose the edits made in the meantime.
    """

    base: Instance
    produced: Instance
    key: str = field(default_factory=lambda: f"table-{new_revision()}")
    problem: str = ""


def editable_table(
    workspace: Workspace,
    name: str,
    rows: Callable[[Instance], pd.DataFrame],
    edited: Callable[[Instance, _Delta], Instance],
    **options: Any,
) -> None:
    fresh = _TableState(workspace.instance, workspace.instance)
    state: _TableState = st.session_state.get(f"table-state-{name}", fresh)
    if state.produced is not workspace.instance or state.key not in st.session_state:
        state = st.session_state[f"table-state-{name}"] = fresh

    def apply() -> None:
        delta = connection.widget_values()[state.key]
        if state.produced is workspace.instance:
            base = state.base
            workspace.change(lambda _: edited(base, delta))
            state.produced = workspace.instance
            state.problem = workspace.notice["text"] if workspace.notice else ""

    table = rows(state.base)
    height = min(520, 35 * len(table) + 110)
    st.data_editor(
        table,
        key=state.key,
        on_change=connection.in_turn(apply),
        hide_index=True,
        height=height,
        placeholder="",
        alt=f"Table of {name}",
        **options,
    )
    if state.problem:
        widgets.plain_text(state.problem, "error")


def points_table(workspace: Workspace, kind: str) -> None:
    instance = workspace.instance
    fixed = instance.metric == "matrix"
    x, y = ("lon", "lat") if instance.geographic else ("x", "y")
    labels = {"id": "name", "x": x, "y": y}
    config = {
        column: (st.column_config.TextColumn if column in _TEXT else st.column_config.NumberColumn)(
            labels.get(column, column), width=width
        )
        for column, width in _WIDTHS.items()
    }
    longest = max((len(point.id) for point in getattr(instance, kind)[:1000]), default=0)
    config["id"]["width"] = min(max(_WIDTHS["id"], 20 + 8 * longest), _WIDEST_ID)
    for column in "xy":
        width = _coordinate_width(
            getattr(point, column) for point in getattr(instance, kind)[:1000]
        )
        config[column] = st.column_config.NumberColumn(labels[column], width=width)
    config["keep"] = st.column_config.CheckboxColumn("keep", width=70, default=False)
    editable_table(
        workspace,
        kind,
        lambda base: _rows(base, kind),
        lambda base, delta: _edited(base, kind, delta),
        num_rows="delete" if fixed else "dynamic",
        column_config=config | ({"x": None, "y": None} if fixed else {}),
    )
    adding = "" if fixed else f"A new row counts once it has {x} and {y}. "
    unit = f"Radii are in {instance.length_unit}. " if instance.length_unit else ""
    hint = f"{unit}An empty radius is no limit." if kind == "clients" else "A kept site stays open."
    widgets.plain_text(adding + hint, "quiet")


def _coordinate_width(values: Iterable[float | None]) -> int:
    """Room for the longest number as the table shows it. It would clip a minus sign first."""
    shown = (f"{value:.4f}".rstrip("0") for value in values if value is not None)
    return 20 + 8 * min(max([4, *map(len, shown)]), 13)


def _rows(instance: Instance, kind: str) -> pd.DataFrame:
    points = getattr(instance, kind)
    columns: dict[str, Any] = {
        key: [getattr(point, key) for point in points] for key in ("id", "x", "y")
    }
    if kind == "clients":
        columns["demand"] = instance.demands
        columns["radius"] = np.where(np.isinf(instance.radii), np.nan, instance.radii)
        columns["community"] = [client.community for client in instance.clients]
    else:
        columns |= {"cost": instance.costs, "group": [*read_groups(instance).of.values()]}
        columns["keep"] = instance.kept
    types = {key: "string" if key in _TEXT else bool if key == "keep" else float for key in columns}
    return pd.DataFrame(columns).astype(types)


def _edited(instance: Instance, kind: str, delta: _Delta) -> Instance:
    names = [point.id for point in getattr(instance, kind)]
    gone = [names[row] for row in delta["deleted_rows"]]
    changes = {
        names[int(row)]: new
        for row, new in delta["edited_rows"].items()
        if names[int(row)] not in gone
    }
    placed = [row for row in delta["added_rows"] if None not in (row.get("x"), row.get("y"))]
    instance = edits.change_points(edits.delete_points(instance, kind, gone), kind, changes)
    return edits.add_points(instance, kind, placed) if placed else instance
