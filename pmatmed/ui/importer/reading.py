"""Reads uploads in a worker, and returns only what the dialog shows."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from pmatmed.errors import InputError, PmatmedError
from pmatmed.formats.backdrops import with_backdrop
from pmatmed.formats.files import File
from pmatmed.formats.grids.format_detection import is_whole_instance
from pmatmed.formats.instance_json import read_instance
from pmatmed.formats.reading.account import Account
from pmatmed.formats.reading.ids import id_choices
from pmatmed.formats.reading.options import ROLES, Options, fields_of
from pmatmed.formats.reading.planning import ReadingPlan
from pmatmed.formats.reading.sheets import Sheet
from pmatmed.formats.tables import Reader, read_datasets
from pmatmed.model.instance import Instance, read_draft
from pmatmed.ui.importer.preview_map import preview_html
from pmatmed.ui.workers.child import tab_cache

_PREVIEW_ROWS, _PREVIEW_COLUMNS, _MOST_CHOICES = 3, 15, 500
_CELLS_READ_AT_ONCE = 300_000
"""Larger tables are read when the user asks, and not at every change of a control."""


class SheetMenu(NamedTuple):
    noun: str
    hidden: dict[str, bool]
    """For each sheet's title, whether it is hidden."""


class Uploaded(NamedTuple):
    """What can be told of tables before any option is chosen."""

    menus: dict[str, SheetMenu]
    """For each role that has a choice of sheets."""
    k: int | None
    """The number of sites that a benchmark's file gives."""


class TablePreview(NamedTuple):
    header: list[str]
    rows: list[list[str]]
    titles: list[str]
    """The columns that a field's menu offers."""
    fields: dict[tuple[str, str], str | None]
    """For each role and field, its column's title: "" for none, and None if it is in doubt."""


@dataclass
class Attempt:
    """The results of reading so far. An error is stored here, so that the controls stay visible."""

    account: Account = field(default_factory=Account)
    previews: dict[str, TablePreview] = field(default_factory=dict)
    site_ids: list[str] = field(default_factory=list)
    large: bool = False
    instance: Instance | None = None
    map_html: str = ""
    error: PmatmedError | None = None


def open_uploads(files: Mapping[str, File]) -> Instance | Uploaded:
    if "clients" in files and is_whole_instance(files["clients"]):
        return read_instance(files["clients"], read_draft)
    given = _reader(files).datasets
    first = next(iter(given.values()))
    datasets = {role: given.get(role, first) for role in ROLES}
    menus = {
        role: SheetMenu(dataset.noun, {ref.title: ref.hidden for ref in dataset.sheets})
        for role, dataset in datasets.items()
        if (len(dataset.sheets) > 1 or any(ref.hidden for ref in dataset.sheets))
        and (not dataset.alternatives or role == "distances")
    }
    return Uploaded(menus, first.problem.k if first.problem else None)


def attempt_reading(
    files: Mapping[str, File], backdrop: File | None, options: Options, even_if_large: bool
) -> Attempt:
    reader, attempt, sheets, plan = _reader(files), Attempt(), dict[str, Sheet](), None
    account, instance = attempt.account, None
    try:
        if reader.problem:
            instance = reader.read(options, account)
        else:
            sheets = reader.sheets(options, account)
            attempt.large = (
                sum(s.height * len(s.header) for s in sheets.values()) > _CELLS_READ_AT_ONCE
            )
            plan = reader.plan(sheets, options, account)
            if even_if_large or not attempt.large:
                instance = reader.build(plan, options, account)
        if instance:
            attempt.instance = with_backdrop(instance, backdrop, account) if backdrop else instance
            attempt.map_html = preview_html(attempt.instance)
    except InputError as error:
        attempt.error = error
    attempt.previews = _previews(sheets, plan, options)
    sites = instance.facilities[: 4 * _MOST_CHOICES] if instance else ()
    attempt.site_ids = [site.id for site in sites] or _site_ids(plan)
    return attempt


def add_backdrop(instance: Instance, file: File) -> tuple[Instance, Account]:
    return with_backdrop(instance, file, account := Account()), account


def _reader(files: Mapping[str, File]) -> Reader:
    """A reader scans each sheet once, so it is kept for when the user changes an option."""
    if tab_cache.get("files") != files:
        tab_cache.clear()
        tab_cache.update(reader=Reader(read_datasets(files)), files=files)
    reader: Reader = tab_cache["reader"]
    return reader


def _site_ids(plan: ReadingPlan | None) -> list[str]:
    tables = {**plan.embedded, **plan.tables} if plan else {}
    table = tables.get("facilities", tables.get("clients"))
    ids: Iterable[str] = ()
    if table and (column := table.one("id")) is not None:
        joined = len(table.chosen["id"]) > 1
        ids = id_choices(table)[0].names.all if joined else table.sheet.columns[column].values
    return [*map(str, islice(ids, 4 * _MOST_CHOICES))]


def _previews(
    sheets: Mapping[str, Sheet], plan: ReadingPlan | None, options: Options
) -> dict[str, TablePreview]:
    if plan:
        sheets = {role: table.sheet for role, table in plan.tables.items()}
        source = plan.network or plan.layout
        sheets |= {"distances": source.sheet} if source else {}

    def shown(key: tuple[str, str], title: str) -> str | None:
        if plan is None:
            return options.columns.get(".".join(key), "")
        return None if key in plan.questions else title

    return {
        role: TablePreview(
            sheet.titles[:_PREVIEW_COLUMNS],
            [[*map(str, row.cells[:_PREVIEW_COLUMNS])] for row in sheet.sample[:_PREVIEW_ROWS]],
            sheet.titles[:_MOST_CHOICES],
            {
                key: shown(key, title)
                for key, title in _choices(role, sheets, plan).items()
                if key[1] != "node" or options.network
            },
        )
        for role, sheet in sheets.items()
    }


def _choices(
    role: str, sheets: Mapping[str, Sheet], plan: ReadingPlan | None
) -> dict[tuple[str, str], str]:
    """The fields to offer under one table, each with the title of its column."""
    names = fields_of(role, sites_too="facilities" not in sheets)
    if plan is None:
        return {(role, name): "" for name in names}
    if role == "distances" and (network := plan.network):
        titles = [network.sheet.titles[column] for column in (*network.ends, *network.lengths[:1])]
        asked = names if network.ends else ("distance",)
        return {(role, name): title for name, title in zip(asked, [*titles, ""], strict=False)}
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
