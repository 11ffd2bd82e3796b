"""The forms for the matroid: groups with quotas, slots, or edges."""

from collections.abc import Callable, Mapping
from functools import partial
from itertools import count
from typing import Any

import pandas as pd
import streamlit as st

from pmatmed.errors import InputError
from pmatmed.explain.scene.palette import GROUP_COLOURS, group_colours
from pmatmed.model import edits, fields
from pmatmed.model.groups import GROUPED_TYPES, Groups, read_groups
from pmatmed.model.instance import Instance
from pmatmed.ui.bridge.connection import in_turn
from pmatmed.ui.editors.tables import editable_table
from pmatmed.ui.state.workspace import Workspace
from pmatmed.ui.widgets import bound, plain_text

_KINDS = {
    "groups": "Groups with capacities",
    "transversal": "Slots: each open facility needs its own (transversal)",
    "graphic": "Edges: the open facilities form no cycle (graphic)",
}
BEYOND_THE_PAPER = "That is beyond the paper, so our own rounding, shrink, takes over."
_PAGE_SIZE = 8
_Colours = dict[str, str]
_cell = partial(bound, label_visibility="collapsed")
"""A widget in a row, whose label only screen readers get."""


def limits_editor(workspace: Workspace) -> None:
    kind = workspace.instance.matroid["type"]
    kind = "groups" if kind in GROUPED_TYPES else kind
    bound(
        st.selectbox,
        "Which facilities may open together",
        "matroid-kind",
        kind,
        lambda new: workspace.change(lambda instance: edits.with_matroid_type(instance, new)),
        options=[*_KINDS],
        format_func=_KINDS.get,
    )
    {"groups": _groups, "transversal": _slots, "graphic": _edges}[kind](workspace)


def _paginated(names: list[str]) -> list[tuple[int, str]]:
    """The names on the chosen page, numbered from 1 over all pages."""
    numbered, pages = [*enumerate(names, 1)], -(-len(names) // _PAGE_SIZE)
    page = st.number_input(f"Page, of {pages}", 1, pages) if pages > 1 else 1
    return numbered[(page - 1) * _PAGE_SIZE : page * _PAGE_SIZE]


def _unused(stem: str, names: Mapping[str, Any]) -> str:
    return next(name for k in count(len(names) + 1) if (name := f"{stem} {k}") not in names)


def _remove_button(key: str, what: str, remove: Callable[[], None]) -> None:
    st.button("✕", key=key, on_click=in_turn(remove), help=f"Remove {what}", type="tertiary")


def _group_callback(
    workspace: Workspace, mutate: Callable[[Groups, _Colours, Any], object]
) -> Callable[..., None]:
    """A widget's callback that lets `mutate` change a copy of the groups and their colours."""

    def edit(instance: Instance, value: Any) -> Instance:
        groups, colours = read_groups(instance), group_colours(instance)
        mutate(groups, colours, value)
        return edits.with_groups(instance, groups, {g: colours[g] for g in groups.capacity})

    return lambda value=None: workspace.change(lambda instance: edit(instance, value))


def _groups(workspace: Workspace) -> None:
    def add(groups: Groups, colours: _Colours, _: None) -> None:
        name = _unused("group", colours)
        free = [colour for colour in GROUP_COLOURS if colour not in colours.values()]
        groups.capacity[name], colours[name] = 1, (free or GROUP_COLOURS)[0]

    editing = partial(_group_callback, workspace)
    groups, colours = read_groups(workspace.instance), group_colours(workspace.instance)
    limit = editing(lambda groups, _, total: setattr(groups, "total", total))
    label = "At most this many in all"
    bound(st.number_input, label, "total", groups.total, limit, min_value=0, placeholder="no limit")
    if groups.capacity:
        legend = (
            "Each group's colour, name, minimum and capacity, and the group that it lies inside:"
        )
        plain_text(legend, "quiet")
    for number, name in _paginated([*groups.capacity]):
        with st.container(horizontal=True, gap="xsmall", vertical_alignment="center", wrap=False):
            _group_row(editing, groups, number, name, colours[name])
    if groups.minimum:
        plain_text(f"A group has a minimum. {BEYOND_THE_PAPER}", "quiet")
    st.button("Add a group", on_click=in_turn(editing(add)), icon=":material/add:")
    hint = "Put facilities into a group with the canvas's brush, or in the table of facilities."
    plain_text(hint, "quiet")


def _group_row(
    editing: Callable[..., Any], groups: Groups, number: int, name: str, colour: str
) -> None:
    def rename(groups: Groups, colours: _Colours, new: str) -> None:
        groups.rename(name, fields.label(new, "group"))
        colours[new] = colours[name]

    def nest(groups: Groups, _: _Colours, outer: str) -> None:
        groups.inside.pop(name, None)
        groups.inside |= {name: outer} if outer else {}

    recolour = editing(lambda _, colours, new: colours.update({name: new}))
    _cell(st.color_picker, f"Colour of group {number}", f"colour-{number}", colour, recolour)
    _cell(st.text_input, f"Name of group {number}", f"group-{number}", name, editing(rename))
    _cell(
        st.number_input,
        f"Minimum of group {number}",
        f"minimum-{number}",
        groups.minimum.get(name),
        editing(lambda groups, _, new: groups.minimum.update({name: new or 0})),
        min_value=0,
        placeholder="min",
        width=58,
    )
    _cell(
        st.number_input,
        f"Capacity of group {number}",
        f"capacity-{number}",
        groups.capacity[name],
        editing(lambda groups, _, new: groups.capacity.update({name: new})),
        min_value=0,
        placeholder="any",
        width=66,
    )
    _cell(
        st.selectbox,
        f"Group {number} lies inside",
        f"inside-{number}",
        groups.inside.get(name, ""),
        editing(nest),
        options=["", *(other for other in groups.capacity if name not in groups.lineage(other))],
        format_func=lambda outer: outer or "(none)",
        width=92,
    )
    remove = editing(lambda groups, *_: groups.remove(name))
    _remove_button(f"remove-{number}", f"group {number}", remove)


def _slots(workspace: Workspace) -> None:
    def put(old: str, new: str | None, members: list[str] | None = None) -> None:
        """Rename, refill or add a slot; with no new name, remove it."""

        def edit(instance: Instance) -> Instance:
            slots = {**instance.matroid["slots"]}
            if new != old and new in slots:
                raise InputError(f"There is a slot called {fields.shown(new)} already.")
            slots[old] = slots.get(old, []) if members is None else members
            named = {new if name == old else name: own for name, own in slots.items()}
            named.pop(None, None)
            return edits.with_fields(instance, matroid={"type": "transversal", "slots": named})

        workspace.change(edit)

    slots, ids = workspace.instance.matroid["slots"], [f.id for f in workspace.instance.facilities]
    plain_text("Each slot, and the facilities that it can staff:", "quiet")
    for number, name in _paginated([*slots]):
        rename, refill = partial(put, name), partial(put, name, name)
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            _cell(st.text_input, f"Name of slot {number}", f"slot-{number}", name, rename)
            _remove_button(f"drop-{number}", f"slot {number}", partial(put, name, None))
        label = f"Facilities that slot {number} can staff"
        _cell(st.multiselect, label, f"members-{number}", slots[name], refill, options=ids)
    fresh = _unused("slot", slots)
    st.button("Add a slot", on_click=in_turn(put), args=(fresh, fresh), icon=":material/add:")


def _edges(workspace: Workspace) -> None:
    def rows(instance: Instance) -> pd.DataFrame:
        edges = [(name, *ends) for name, ends in instance.matroid["edges"].items()]
        return pd.DataFrame(edges, columns=["facility", "from", "to"], dtype="string")

    def edited(instance: Instance, delta: Mapping[str, Any]) -> Instance:
        edges = {}
        for row, (name, (u, v)) in enumerate(instance.matroid["edges"].items()):
            new = delta["edited_rows"].get(row, {})
            edges[name] = [new.get("from", u) or "", new.get("to", v) or ""]
        return edits.with_fields(instance, matroid={"type": "graphic", "edges": edges})

    plain_text(
        "Each facility is an edge between two nodes. Type a new name to make a new node.", "quiet"
    )
    editable_table(workspace, "edges", rows, edited, disabled=["facility"])
