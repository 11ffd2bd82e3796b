"""The dialog that opens the user's files: a preview, and a mapping of columns to correct."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import streamlit as st

from pmatmed.errors import InputError
from pmatmed.formats.columns import Columns, fields_of, map_columns
from pmatmed.formats.files import File
from pmatmed.formats.instance_json import is_instance_file, read_instance
from pmatmed.formats.sheets import Sheet
from pmatmed.formats.spreadsheets import TEMPLATES
from pmatmed.formats.tables import EVERY_GROUP, Choices, build_instance, read_sheets
from pmatmed.model.instance import Instance, read_draft
from pmatmed.ui.jobs import explain_failure
from pmatmed.ui.widgets import say
from pmatmed.ui.workspace import Workspace

OPEN = "importing"
_UPLOADS = {
    "clients": "Clients, or a saved instance",
    "facilities": "Facilities (optional)",
    "distances": "Distances (optional)",
}
_DECIMALS = {None: "automatic", ".": "point", ",": "comma"}
_NO_COLUMN = "(none)"
_PREVIEW_ROWS, _PREVIEW_COLUMNS = 3, 15


def _close() -> None:
    st.session_state[OPEN] = False
    st.session_state.pop("sheets", None)


@st.dialog("Open your own files", width="large", on_dismiss=_close)
def import_dialog(workspace: Workspace) -> None:
    uploads = {}
    for column, (role, label) in zip(st.columns(3), _UPLOADS.items(), strict=True):
        if upload := column.file_uploader(label, key=f"upload-{role}"):
            uploads[role] = upload
        column.download_button(
            f"Template for {role}",
            TEMPLATES[role],
            f"{role}.csv",
            "text/csv",
            on_click="ignore",
            type="tertiary",
            icon=":material/download:",
        )
    if "clients" not in uploads:
        say(
            "CSV, TSV, XLSX, GeoJSON or instance JSON. With no facilities, the clients are the "
            "candidate sites. Distances may be a wide or a long table; with them, coordinates "
            "are optional.",
            "quiet",
        )
        return
    try:
        instance = _read(uploads)
    except Exception as error:
        say(f"{explain_failure(error)} Your present instance is kept.", "error")
        return
    if instance:
        workspace.open(instance)
        _close()
        st.rerun()


def _read(uploads: Mapping[str, Any]) -> Instance | None:
    """The instance, once the user asks for it."""
    files = {role: File(upload.name, upload.getvalue()) for role, upload in uploads.items()}
    if is_instance_file(files["clients"]):
        return read_instance(files["clients"], read_draft)
    previews = st.container()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        k = st.number_input("Open at most", 0, value=5, key="import-k", width=140)
        each = st.number_input(
            "At most in each group", 0, value=None, placeholder="no limit", width=170
        )
        decimal = st.selectbox(
            "Decimal mark",
            [*_DECIMALS],
            format_func=_DECIMALS.__getitem__,
            placeholder="automatic",
            width=140,
        )
        encoding = st.text_input("Encoding", placeholder="automatic", width=140).strip() or None
        asked = st.button("Open", type="primary", key="import-open")
    identity = (*(upload.file_id for upload in uploads.values()), decimal, encoding)
    if st.session_state.get("sheets", (None,))[0] != identity:
        sheets = read_sheets({r: File(f.name, f.data, encoding) for r, f in files.items()}, decimal)
        st.session_state["sheets"] = identity, sheets, map_columns(sheets, {})
    _, sheets, guessed = st.session_state["sheets"]
    with previews:
        columns = _corrected(sheets, guessed, str(hash(identity)))
    if not asked:
        return None
    if columns.doubts:
        raise InputError("Choose a column where the preview asks for one.")
    with st.spinner("Reading"):
        return build_instance(
            sheets, columns, Choices(k, {} if each is None else {EVERY_GROUP: each})
        )


def _corrected(sheets: Mapping[str, Sheet], guessed: Columns, key: str) -> Columns:
    """Show each table's first rows, and a menu for each field, set to our guess."""
    columns = Columns()
    for tab, (role, sheet) in zip(
        st.tabs([role.capitalize() for role in sheets]), sheets.items(), strict=True
    ):
        titles = [sheet.title(column) for column in range(len(sheet.header))]
        rows = [row.cells[:_PREVIEW_COLUMNS] for row in sheet.sample[:_PREVIEW_ROWS]]
        tab.dataframe(
            pd.DataFrame(rows, columns=titles[:_PREVIEW_COLUMNS], dtype="string"),
            hide_index=True,
            row_height=26,
        )
        menus = tab.container(horizontal=True, gap="xsmall")
        for name in fields_of(role, sheets):
            guess = guessed.chosen.get((role, name), ())
            options = [
                *dict.fromkeys([(), guess, *((column,) for column in range(min(len(titles), 500)))])
            ]
            choice = menus.selectbox(
                name,
                options,
                None if (role, name) in guessed.doubts else options.index(guess),
                format_func=lambda places, titles=titles: (
                    "+".join(titles[c] for c in places) or _NO_COLUMN
                ),
                key=f"column-{role}-{name}-{key}",
                placeholder="choose",
                width=112,
            )
            columns.chosen[role, name] = choice or ()
            if choice is None:
                columns.doubts[role, name] = guessed.doubts.get((role, name), "")
        with tab:
            if role == "distances" and not columns.chosen[role, "distance"]:
                say(
                    "With no distance column, ids are taken from the side and the top.",
                    "quiet",
                )
    for note in [
        *columns.doubts.values(),
        *(note for sheet in sheets.values() for note in sheet.notes),
    ]:
        say(note.split(" (--")[0].rstrip(".") + ".", "note")
    return columns
