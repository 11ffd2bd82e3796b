"""The dialog itself: the uploads, a map of what was read, the number of sites, and Open."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import PurePath
from typing import Any

import streamlit as st

from pmatmed.errors import PmatmedError
from pmatmed.formats.files import SHAPEFILE_PARTS, File
from pmatmed.formats.grids.format_detection import FORMATS
from pmatmed.formats.reading.options import ROLES, Options
from pmatmed.formats.spreadsheets import TEMPLATES
from pmatmed.model.instance import Instance
from pmatmed.ui.importer import reading
from pmatmed.ui.importer.findings import show_account, show_doubts, show_error
from pmatmed.ui.importer.more_options import more_options
from pmatmed.ui.importer.reading import Attempt, Uploaded
from pmatmed.ui.importer.state import USUAL_SITES, ImportState
from pmatmed.ui.state.workspace import Workspace
from pmatmed.ui.widgets import DIALOG_OPEN, bound, plain_text
from pmatmed.ui.workers.job import Lane, Result

_STATE, _BACKDROP = "import", "import backdrop"
_UPLOADS = {
    "clients": "Clients, or a saved instance",
    "facilities": "Facilities (optional)",
    "distances": "Distances or roads (optional)",
    "backdrop": "Backdrop for the map (optional)",
}
_NO_MAP = '<div class="pm-preview pm-no-map">A map shows here once the files are read.</div>'
_QUICK_BYTES = 2_000_000
"""Larger uploads are read as long jobs from the start."""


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
            "sites. Distances may be a wide or a long table, a router's JSON, or a network of "
            "links or streets; with a table, coordinates are optional. A backdrop is a GIS file "
            "of streets or outlines; given alone, it goes behind the present instance.",
            "quiet",
        )
        _change_backdrop(places["backdrop"], workspace, backdrop)
        return
    try:
        instance = _read(workspace, uploads, backdrop)
    except Exception as error:
        show_error(error)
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
            show_error(error)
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
        add = partial(reading.add_backdrop, instance, file := _file(parts, None))
        last = st.session_state[_BACKDROP] = identity, instance, *_in_worker(workspace, add, file)
    show_account(last[3], {}, warnings=True)
    drawn: Instance = last[2]
    return drawn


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
    """Show what was read, and the controls. Returns the instance once the user opens it."""
    with st.container():
        state = _state(workspace, {**uploads, **({"backdrop": backdrop} if backdrop else {})})
    if isinstance(opened := state.opened, Instance):
        if not backdrop:
            return opened
        whole = _with_backdrop(workspace, opened, backdrop)
        return whole if st.button("Open", type="primary", key="import-open") else None
    menus, k = opened if isinstance(opened, Uploaded) else ({}, None)
    k = state.options.k if state.options.k is not None else k or USUAL_SITES
    # These places exist before the reading, so that its spinner does not shift the widgets in them.
    found, last_row, fold = st.container(), st.container(), st.container()
    if isinstance(opened, PmatmedError):
        attempt = Attempt(error=opened)
    else:
        attempt = _attempt(workspace, state, replace(state.options, k=k, site_columns=True))
    picture, words = found.columns([2, 3], gap="medium")
    picture.html(attempt.map_html or _NO_MAP)
    with words:
        with st.container():
            show_doubts(state, attempt.account, attempt.error)
        show_account(attempt.account, state.file_names)
    with fold:
        more_options(state, menus, attempt)
    row = last_row.container(horizontal=True, vertical_alignment="bottom", key="import-last")
    sites = {"min_value": 0, "step": 1, "width": 160}
    bound(row.number_input, "Open at most", "import-k", k, lambda new: state.change(k=new), **sites)
    row.html('<p class="pm-say pm-after-field">sites</p>')
    if attempt.instance is None and attempt.large:
        row.button("Read", type="primary", key="import-read", width=160)
        return None
    pressed = row.button("Open", type="primary", key="import-open", width=160)
    if pressed and attempt.instance is None:
        plain_text("Not opened: first settle what is asked above.", "error")
    return attempt.instance if pressed else None


def _state(workspace: Workspace, uploads: Mapping[str, list[Any]]) -> ImportState:
    ids = {role: [part.file_id for part in parts] for role, parts in uploads.items()}
    state: ImportState = st.session_state.get(_STATE) or ImportState()
    if state.uploads != ids:
        # Choices hold while files are only added. They may not fit a file that replaces one.
        if any(ids.get(role) != old for role, old in state.uploads.items() if role != "backdrop"):
            state = ImportState(options=Options(state.options.k))
        state.uploads, state.opened, state.last = ids, None, None
    st.session_state[_STATE] = state
    if state.opened is None:
        try:
            state.files = {role: _file(parts, state.encoding) for role, parts in uploads.items()}
            opening = partial(reading.open_uploads, _tables(state))
            state.opened = _in_worker(workspace, opening, *state.files.values())
        except PmatmedError as error:
            state.opened = error
    return state


def _tables(state: ImportState) -> dict[str, File]:
    return {role: file for role, file in state.files.items() if role in ROLES}


def _attempt(workspace: Workspace, state: ImportState, options: Options) -> Attempt:
    """Read the tables, or reuse the last attempt if nothing more is asked."""
    asked = bool(st.session_state.get("import-read"))
    if asked or not state.last or state.last[0] != options:
        backdrop = state.files.get("backdrop")
        read = partial(reading.attempt_reading, _tables(state), backdrop, options, asked)
        state.last = options, _in_worker(workspace, read, *state.files.values())
    return state.last[1]


def _file(parts: list[Any], encoding: str | None) -> File:
    companions = {PurePath(part.name).suffix.lower(): part.getvalue() for part in parts[1:]}
    return File(parts[0].name, parts[0].getvalue(), encoding, companions)
