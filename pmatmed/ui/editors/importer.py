"""The dialog that opens the user's files: a preview, the options, and the account."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from pathlib import PurePath
from typing import Any

import pandas as pd
import streamlit as st

from pmatmed.errors import InputError
from pmatmed.formats.backdrops import with_backdrop
from pmatmed.formats.files import SHAPEFILE_PARTS, File
from pmatmed.formats.grids.format_detection import FORMATS, is_whole_instance
from pmatmed.formats.instance_json import read_instance
from pmatmed.formats.reading.account import Account, Severity
from pmatmed.formats.reading.ids import id_choices
from pmatmed.formats.reading.options import EVERY_GROUP, ROLES, Options, fields_of
from pmatmed.formats.reading.planning import ReadingPlan
from pmatmed.formats.reading.sheets import Sheet
from pmatmed.formats.spreadsheets import TEMPLATES
from pmatmed.formats.tables import Reader, read_datasets
from pmatmed.model.instance import Instance, read_draft
from pmatmed.ui.state.jobs import explain_failure
from pmatmed.ui.state.workspace import Workspace
from pmatmed.ui.widgets import DIALOG_OPEN, bound, plain_text

_STATE, _BACKDROP = "import", "import backdrop"
_UPLOADS = {
    "clients": "Clients, or a saved instance",
    "facilities": "Facilities (optional)",
    "distances": "Distances (optional)",
    "backdrop": "Backdrop for the map (optional)",
}
_DECIMALS = {".": "point", ",": "comma"}
_PREVIEW_ROWS, _PREVIEW_COLUMNS, _MOST_CHOICES = 3, 15, 500
_CELLS_READ_AT_ONCE = 300_000
"""Larger tables are read when the user asks, and not at every change of a control."""


@dataclass
class _ImportState:
    """The dialog's state for one set of uploads."""

    identity: object
    reader: Reader
    columns: dict[str, str] = field(default_factory=dict)
    """The user's corrections, as `--column` would give them."""
    sheets: Mapping[str, str] = field(default_factory=dict)
    """The sheets that those corrections are for."""
    last: tuple[Options, Instance, Account] | None = None


@dataclass
class _ReadAttempt:
    """The results of reading so far. An error is stored here, so that the controls stay visible."""

    account: Account = field(default_factory=Account)
    sheets: Mapping[str, Sheet] = field(default_factory=dict)
    plan: ReadingPlan | None = None
    error: InputError | None = None

    @property
    def large(self) -> bool:
        return sum(s.height * len(s.header) for s in self.sheets.values()) > _CELLS_READ_AT_ONCE

    @contextmanager
    def step(self) -> Iterator[None]:
        try:
            with st.spinner("Reading"):
                yield
        except InputError as error:
            self.error = error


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
        instance = _read(uploads, backdrop)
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
            drawing = _with_backdrop(workspace.instance, parts).backdrop
        except Exception as error:
            _show_error(error)
            return
    label, kind = ("Add the backdrop", "primary") if parts else ("Remove the backdrop", "tertiary")
    if (parts or workspace.instance.backdrop) and place.button(label, type=kind):
        workspace.change(lambda instance: replace(instance, backdrop=drawing))
        _close()
        st.rerun()


def _with_backdrop(instance: Instance, parts: list[Any]) -> Instance:
    """Add the backdrop and show its account. The result is cached across reruns."""
    identity, last = [part.file_id for part in parts], st.session_state.get(_BACKDROP)
    if last is None or last[0] != identity or last[1] is not instance:
        changed = with_backdrop(instance, _file(parts, None), account := Account())
        last = st.session_state[_BACKDROP] = identity, instance, changed, account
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


def _read(uploads: Mapping[str, list[Any]], backdrop: list[Any]) -> Instance | None:
    """Show the preview and the controls. Returns the instance once the user opens it."""
    if "clients" in uploads and is_whole_instance(first := _file(uploads["clients"], None)):
        whole = read_instance(first, read_draft)
        if not backdrop:
            return whole
        whole = _with_backdrop(whole, backdrop)
        return whole if st.button("Open", type="primary", key="import-open") else None
    preview, controls = st.columns([2, 1], gap="medium")
    options, encoding = _controls(controls)
    state = _state(uploads, encoding)
    chosen = _sheet_menus(controls, state.reader)
    if chosen != state.sheets:
        state.sheets, state.columns = chosen, {}
    options = replace(options, sheets=chosen, columns=dict(state.columns))
    attempt = _ReadAttempt()
    with preview:
        with attempt.step():
            attempt.sheets = state.reader.sheets(options, attempt.account)
            attempt.plan = state.reader.plan(attempt.sheets, options, attempt.account)
        _previews(attempt.sheets, attempt.plan, state)
    last_row = controls.container(horizontal=True, vertical_alignment="bottom")
    options = replace(options, keep=_kept_sites(last_row, attempt.plan))
    with preview:
        instance = _build(state, attempt, options)
        if instance and backdrop:
            bare, instance = instance, None
            with attempt.step():
                instance = _with_backdrop(bare, backdrop)
        if attempt.error:
            _show_error(attempt.error)
        _show_account(attempt.account)
    if instance is None and attempt.large:
        last_row.button("Read", type="primary", key="import-read")
        return None
    return instance if last_row.button("Open", type="primary", key="import-open") else None


def _state(uploads: Mapping[str, list[Any]], encoding: str | None) -> _ImportState:
    identity = {role: [part.file_id for part in parts] for role, parts in uploads.items()}, encoding
    state: _ImportState | None = st.session_state.get(_STATE)
    if state is None or state.identity != identity:
        datasets = read_datasets({role: _file(parts, encoding) for role, parts in uploads.items()})
        state = st.session_state[_STATE] = _ImportState(identity, Reader(datasets))
    return state


def _build(state: _ImportState, attempt: _ReadAttempt, options: Options) -> Instance | None:
    """Build the instance, or reuse the last one if the options are the same. Fills `attempt`."""
    if state.last and state.last[0] == options:
        _, instance, attempt.account = state.last
        return instance
    if attempt.plan and (not attempt.large or st.session_state.get("import-read")):
        with attempt.step():
            instance = state.reader.build(attempt.plan, options, attempt.account)
            state.last = options, instance, attempt.account
            return instance
    return None


def _file(parts: list[Any], encoding: str | None) -> File:
    companions = {PurePath(part.name).suffix.lower(): part.getvalue() for part in parts[1:]}
    return File(parts[0].name, parts[0].getvalue(), encoding, companions)


def _controls(place: Any) -> tuple[Options, str | None]:
    """Show the options that do not depend on the files. Returns them, and the encoding."""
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
    encoding = h.text_input("Encoding", placeholder="auto").strip() or None
    unit = u.text_input("Unit `--unit`", placeholder="m, km, min").strip() or None
    capacities = {} if each is None else {EVERY_GROUP: each}
    fill = {name.strip(): value for name, _, value in (entry.partition("=") for entry in fills)}
    options = Options(k, capacities, fill=fill, no_route=marks, crs=crs, rows=rows, decimal=decimal)
    return replace(options, unit=unit), encoding


def _free_multiselect(
    place: Any, label: str, suggestions: list[str], hint: str, **more: Any
) -> tuple[str, ...]:
    """A multiselect that also accepts typed values."""
    settings = {"placeholder": hint, "accept_new_options": True, "select_all": False}
    return tuple(place.multiselect(label, suggestions, **settings, **more))


def _sheet_menus(place: Any, reader: Reader) -> dict[str, str]:
    first = next(iter(reader.datasets.values()))
    datasets = {role: reader.datasets.get(role, first) for role in ROLES}
    roles = [
        role
        for role, dataset in datasets.items()
        if (len(dataset.sheets) > 1 or any(ref.hidden for ref in dataset.sheets))
        and (not dataset.alternatives or role == "distances")
    ]
    chosen = {}
    columns = place.columns(len(roles), gap="xsmall") if roles else ()
    for role, column in zip(roles, columns, strict=True):
        hidden = {ref.title: ref.hidden for ref in datasets[role].sheets}
        chosen[role] = column.selectbox(
            f"{role.capitalize()} {datasets[role].noun}",
            [*hidden],
            None,
            lambda title, hidden=hidden: f"{title} (hidden)" if hidden[title] else title,
            placeholder="auto",
        )
    return {role: title for role, title in chosen.items() if title is not None}


def _kept_sites(place: Any, plan: ReadingPlan | None) -> tuple[str, ...]:
    tables = {**plan.embedded, **plan.tables} if plan else {}
    table = tables.get("facilities", tables.get("clients"))
    ids: Iterable[str] = ()
    if table and (column := table.one("id")) is not None:
        joined = len(table.chosen["id"]) > 1
        ids = id_choices(table)[0].names.all if joined else table.sheet.columns[column].values
    suggestions = [*map(str, islice(ids, 4 * _MOST_CHOICES))]
    return _free_multiselect(
        place, "Sites that stay open `--keep`", suggestions, "none", key="import-keep"
    )


def _previews(sheets: Mapping[str, Sheet], plan: ReadingPlan | None, state: _ImportState) -> None:
    """Each table's first rows, and a menu for each field, set to the plan's column."""
    if plan:
        sheets = {role: table.sheet for role, table in plan.tables.items()}
        sheets |= {"distances": plan.layout.sheet} if plan.layout else {}
    tabs = st.tabs([role.capitalize() for role in sheets]) if sheets else ()
    for tab, (role, sheet) in zip(tabs, sheets.items(), strict=True):
        rows = [row.cells[:_PREVIEW_COLUMNS] for row in sheet.sample[:_PREVIEW_ROWS]]
        frame = pd.DataFrame(rows, columns=sheet.titles[:_PREVIEW_COLUMNS], dtype="string")
        tab.dataframe(frame, hide_index=True, row_height=26)
        menus = tab.container(horizontal=True, gap="xsmall")
        for (owner, name), title in _choices(role, sheets, plan).items():
            key = f"{owner}.{name}"
            in_doubt = plan is not None and (owner, name) in plan.questions
            shown = None if in_doubt else title if plan else state.columns.get(key, "")
            apply = partial(state.columns.__setitem__, key)
            _menu(menus, name, f"column-{role}-{key}", sheet, shown, apply)


def _menu(
    place: Any, label: str, key: str, sheet: Sheet, title: str | None, apply: Callable[[str], None]
) -> None:
    bound(
        place.selectbox,
        label,
        key,
        title,
        lambda choice: apply(choice or ""),
        options=[*dict.fromkeys(["", title or "", *sheet.titles[:_MOST_CHOICES]])],
        format_func=lambda choice: choice or "(none)",
        placeholder="choose",
        width=120,
    )


def _choices(
    role: str, sheets: Mapping[str, Sheet], plan: ReadingPlan | None
) -> dict[tuple[str, str], str]:
    """The fields to offer under one table, each with the title of its column."""
    names = fields_of(role, sites_too="facilities" not in sheets)
    if plan is None:
        return {(role, name): "" for name in names}
    if role != "distances" or plan.layout is None:
        return {(role, name): plan.tables[role].title(name) for name in names}
    layout = plan.layout
    distance = layout.lengths[0] if layout.long else None
    columns = layout.clients.column, layout.facilities.column, distance
    choices = {
        (role, name): "" if column is None else layout.sheet.titles[column]
        for name, column in zip(names, columns, strict=True)
    }
    # A distance table may also hold fields of the points in its rows.
    owner = "facilities" if layout.transposed and not layout.long else "clients"
    own = plan.tables.get(owner)
    for name in fields_of(owner, sites_too=False)[1:]:
        if own is None or (name == "demand" and not own.chosen.get(name)):
            choices[owner, name] = plan.embedded[owner].title(name)
    return choices


def _show_account(account: Account) -> None:
    entries = [*account]
    if warnings := [str(entry) for entry in entries if entry.severity == Severity.WARNING]:
        plain_text("\n".join(warnings), "note")
    plain_text(
        "\n".join(str(entry) for entry in entries if entry.severity != Severity.WARNING), "quiet"
    )
