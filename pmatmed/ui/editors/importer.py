"""The dialog that opens the user's files: a preview, the options, and the account."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import PurePath
from typing import Any

import pandas as pd
import streamlit as st

from pmatmed.errors import InputError, PmatmedError
from pmatmed.formats.files import SHAPEFILE_PARTS, File
from pmatmed.formats.grids.format_detection import FORMATS
from pmatmed.formats.reading.account import Account, Severity
from pmatmed.formats.reading.options import EVERY_GROUP, ROLES, Options
from pmatmed.formats.spreadsheets import TEMPLATES
from pmatmed.model.instance import Instance
from pmatmed.ui.editors import upload_reading
from pmatmed.ui.editors.upload_reading import Attempt, SheetMenu, TablePreview
from pmatmed.ui.state.workspace import Workspace
from pmatmed.ui.widgets import DIALOG_OPEN, bound, plain_text
from pmatmed.ui.workers.job import Lane, Result, explain_failure

_STATE, _BACKDROP, _ENCODING = "import", "import backdrop", "import-encoding"
_UPLOADS = {
    "clients": "Clients, or a saved instance",
    "facilities": "Facilities (optional)",
    "distances": "Distances (optional)",
    "backdrop": "Backdrop for the map (optional)",
}
_DECIMALS = {".": "point", ",": "comma"}
_QUICK_BYTES = 2_000_000
"""Larger uploads are read as long jobs from the start."""


@dataclass
class _ImportState:
    """The dialog's state for one set of uploads."""

    identity: object
    files: Mapping[str, File]
    opened: Instance | dict[str, SheetMenu] | PmatmedError
    columns: dict[str, str] = field(default_factory=dict)
    """The user's corrections, as `--column` would give them."""
    sheets: Mapping[str, str] = field(default_factory=dict)
    """The sheets that those corrections are for."""
    last: tuple[Options, Attempt] | None = None


def _close() -> None:
    st.session_state[DIALOG_OPEN] = False
    for key in (_STATE, _BACKDROP):
        st.session_state.pop(key, None)


@st.dialog("Open your own files", width="large", on_dismiss=_close)
def import_dialog(workspace: Workspace) -> None:
    places = dict(zip(_UPLOADS, st.columns(4), strict=True))
    uploads = {role: parts for role, place in places.items() if (parts := _uploader(place, role))}
    backdrop = uploads.pop("backdrop", [])
    if not uploads.keys() & {"clients", "distances"}:
        for role in ROLES:
            places[role].download_button(
                f"Template for {role}",
                TEMPLATES[role],
                f"{role}.csv",
                "text/csv",
                on_click="ignore",
                type="tertiary",
                icon=":material/download:",
            )
        plain_text(
            f"{FORMATS}, or instance JSON. With no facilities, the clients are the candidate "
            "sites. Distances may be a wide or a long table or a router's JSON, and may come "
            "alone; with them, coordinates are optional. A backdrop is a GIS file of streets or "
            "outlines; given alone, it goes behind the present instance.",
            "quiet",
        )
        _change_backdrop(places["backdrop"], workspace, backdrop)
        return
    try:
        instance = _read(workspace, uploads, backdrop)
    except Exception as error:
        _show_error(error)
        return
    if instance:
        workspace.open(instance)
        _close()
        st.rerun()


def _change_backdrop(place: Any, workspace: Workspace, parts: list[Any]) -> None:
    drawing = None
    if parts:
        try:
            drawing = _with_backdrop(workspace, workspace.instance, parts).backdrop
        except Exception as error:
            _show_error(error)
            return
    label, kind = ("Add the backdrop", "primary") if parts else ("Remove the backdrop", "tertiary")
    if (parts or workspace.instance.backdrop) and place.button(label, type=kind):
        workspace.change(lambda instance: replace(instance, backdrop=drawing))
        _close()
        st.rerun()


def _in_worker(workspace: Workspace, read: Callable[[], Result], *files: File) -> Result:
    lane = Lane.EDIT if sum(len(file.data) for file in files) <= _QUICK_BYTES else Lane.LONG
    with st.spinner("Reading"):
        return workspace.jobs.call(read, lane=lane)


def _with_backdrop(workspace: Workspace, instance: Instance, parts: list[Any]) -> Instance:
    """Add the backdrop and show its account. The result is cached across reruns."""
    identity, last = [part.file_id for part in parts], st.session_state.get(_BACKDROP)
    if last is None or last[0] != identity or last[1] is not instance:
        add = partial(upload_reading.add_backdrop, instance, file := _file(parts, None))
        last = st.session_state[_BACKDROP] = identity, instance, *_in_worker(workspace, add, file)
    _show_account(last[3])
    drawn: Instance = last[2]
    return drawn


def _show_error(error: Exception) -> None:
    plain_text(f"{explain_failure(error)} Your present instance is kept.", "error")


def _uploader(place: Any, role: str) -> list[Any]:
    """The file for a role, and after it the other parts of a Shapefile."""
    upload = place.file_uploader(_UPLOADS[role], key=f"upload-{role}")
    if upload is None:
        return []
    if not upload.name.lower().endswith(".shp"):
        return [upload]
    parts = place.file_uploader(
        "The Shapefile's other parts", SHAPEFILE_PARTS, True, key=f"parts-{role}"
    )
    return [upload, *parts]


def _read(
    workspace: Workspace, uploads: Mapping[str, list[Any]], backdrop: list[Any]
) -> Instance | None:
    """Show the preview and the controls. Returns the instance once the user opens it."""
    state = _state(workspace, uploads)
    if isinstance(state.opened, Instance):
        if not backdrop:
            return state.opened
        whole = _with_backdrop(workspace, state.opened, backdrop)
        return whole if st.button("Open", type="primary", key="import-open") else None
    preview, controls = st.columns([2, 1], gap="medium")
    options = _controls(controls)
    if isinstance(state.opened, PmatmedError):
        raise state.opened
    chosen = _sheet_menus(controls, state.opened)
    if chosen != state.sheets:
        state.sheets, state.columns = chosen, {}
    keep = tuple(st.session_state.get("import-keep", ()))
    options = replace(options, sheets=chosen, columns=dict(state.columns), keep=keep)
    with preview:
        attempt = _attempt(workspace, state, options)
        _previews(attempt.previews, state)
        instance, error = attempt.instance, attempt.error
        if instance and backdrop:
            try:
                instance = _with_backdrop(workspace, instance, backdrop)
            except InputError as refusal:
                instance, error = None, refusal
        if error:
            _show_error(error)
        _show_account(attempt.account)
    last_row = controls.container(horizontal=True, vertical_alignment="bottom")
    label = "Sites that stay open `--keep`"
    _free_multiselect(last_row, label, attempt.site_ids, "none", key="import-keep")
    if instance is None and attempt.large:
        last_row.button("Read", type="primary", key="import-read")
        return None
    return instance if last_row.button("Open", type="primary", key="import-open") else None


def _state(workspace: Workspace, uploads: Mapping[str, list[Any]]) -> _ImportState:
    encoding = st.session_state.get(_ENCODING, "").strip() or None
    identity = {role: [part.file_id for part in parts] for role, parts in uploads.items()}, encoding
    state: _ImportState | None = st.session_state.get(_STATE)
    if state is None or state.identity != identity:
        files = {role: _file(parts, encoding) for role, parts in uploads.items()}
        opened: Instance | dict[str, SheetMenu] | PmatmedError
        try:
            opened = _in_worker(
                workspace, partial(upload_reading.open_uploads, files), *files.values()
            )
        except PmatmedError as error:
            opened = error
        state = st.session_state[_STATE] = _ImportState(identity, files, opened)
    return state


def _attempt(workspace: Workspace, state: _ImportState, options: Options) -> Attempt:
    """Read the tables, or reuse the last attempt if nothing more is asked."""
    asked = bool(st.session_state.get("import-read"))
    if asked or not state.last or state.last[0] != options:
        read = partial(upload_reading.attempt_reading, state.files, options, asked)
        state.last = options, _in_worker(workspace, read, *state.files.values())
    return state.last[1]


def _file(parts: list[Any], encoding: str | None) -> File:
    companions = {PurePath(part.name).suffix.lower(): part.getvalue() for part in parts[1:]}
    return File(parts[0].name, parts[0].getvalue(), encoding, companions)


def _controls(place: Any) -> Options:
    """Show the options that do not depend on the files."""
    (a, b), (c, d), (e, f) = (place.columns(2, gap="xsmall") for _ in range(3))
    u, g, h = place.columns(3, gap="xsmall")
    k = a.number_input("Open at most", 0, value=5, key="import-k")
    each = b.number_input("At most in each group", 0, value=None, placeholder="no limit")
    rows = c.selectbox("Rows are `--rows`", ROLES[:2], None, placeholder="automatic")
    marks = _free_multiselect(d, "No route `--no-route`", ["-1", "9999"], "empty, NA, inf")
    crs = e.text_input("System `--crs`", placeholder="such as 4326").strip() or None
    fills = _free_multiselect(
        f, "Empty cells `--fill`", ["demand=0", "demand=1", "cost=0"], "field=value"
    )
    decimal = g.selectbox(
        "Decimal mark", [*_DECIMALS], None, _DECIMALS.__getitem__, placeholder="auto"
    )
    h.text_input("Encoding", placeholder="auto", key=_ENCODING)
    unit = u.text_input("Unit `--unit`", placeholder="m, km, min").strip() or None
    capacities = {} if each is None else {EVERY_GROUP: each}
    fill = {name.strip(): value for name, _, value in (entry.partition("=") for entry in fills)}
    options = Options(k, capacities, fill=fill, no_route=marks, crs=crs, rows=rows, decimal=decimal)
    return replace(options, unit=unit)


def _free_multiselect(
    place: Any, label: str, suggestions: list[str], hint: str, **more: Any
) -> tuple[str, ...]:
    """A multiselect that also accepts typed values."""
    settings = {"placeholder": hint, "accept_new_options": True, "select_all": False}
    return tuple(place.multiselect(label, suggestions, **settings, **more))


def _sheet_menus(place: Any, menus: Mapping[str, SheetMenu]) -> dict[str, str]:
    chosen = {}
    columns = place.columns(len(menus), gap="xsmall") if menus else ()
    for (role, (noun, hidden)), column in zip(menus.items(), columns, strict=True):
        chosen[role] = column.selectbox(
            f"{role.capitalize()} {noun}",
            [*hidden],
            None,
            lambda title, hidden=hidden: f"{title} (hidden)" if hidden[title] else title,
            placeholder="auto",
        )
    return {role: title for role, title in chosen.items() if title is not None}


def _previews(previews: Mapping[str, TablePreview], state: _ImportState) -> None:
    """Each table's first rows, and a menu for each field, set to the plan's column."""
    tabs = st.tabs([role.capitalize() for role in previews]) if previews else ()
    for tab, (role, table) in zip(tabs, previews.items(), strict=True):
        frame = pd.DataFrame(table.rows, columns=table.header, dtype="string")
        tab.dataframe(frame, hide_index=True, row_height=26)
        menus = tab.container(horizontal=True, gap="xsmall")
        for (owner, name), title in table.fields.items():
            key = f"{owner}.{name}"
            apply = partial(state.columns.__setitem__, key)
            _menu(menus, name, f"column-{role}-{key}", table.titles, title, apply)


def _menu(
    place: Any,
    label: str,
    key: str,
    titles: list[str],
    title: str | None,
    apply: Callable[[str], None],
) -> None:
    bound(
        place.selectbox,
        label,
        key,
        title,
        lambda choice: apply(choice or ""),
        options=[*dict.fromkeys(["", title or "", *titles])],
        format_func=lambda choice: choice or "(none)",
        placeholder="choose",
        width=120,
    )


def _show_account(account: Account) -> None:
    entries = [*account]
    if warnings := [str(entry) for entry in entries if entry.severity == Severity.WARNING]:
        plain_text("\n".join(warnings), "note")
    plain_text(
        "\n".join(str(entry) for entry in entries if entry.severity != Severity.WARNING), "quiet"
    )
