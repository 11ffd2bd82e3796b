"""Which column of which table holds each field: the user's word, or else our best guess."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import islice

from pmatmed.errors import InputError
from pmatmed.formats.headers import COORDINATES, folded, sureness, usual_field
from pmatmed.formats.numbers import is_number
from pmatmed.formats.sheets import Sheet
from pmatmed.model.fields import shown
from pmatmed.model.limits import MAX_POINTS
from pmatmed.model.wording import listed

FIELDS = {
    "clients": ("id", *COORDINATES, "demand", "radius", "community"),
    "facilities": ("id", *COORDINATES, "cost", "group"),
    "distances": ("client", "facility", "distance"),
}
_SITE_FIELDS = ("cost", "group")
_ALIASES = {"longitude": "lon", "latitude": "lat", "name": "id", "weight": "demand"}
_CENSUS_CODE = ("statefp", "countyfp", "tractce", "blkgrpce")

Key = tuple[str, str]
"""A table's role and a field."""


@dataclass
class Columns:
    chosen: dict[Key, tuple[int, ...]] = field(default_factory=dict)
    """Only an id may span several columns. No columns: the field is absent."""
    doubts: dict[Key, str] = field(default_factory=dict)
    """Questions for the user, where several columns fit equally well."""

    def one(self, role: str, name: str) -> int | None:
        return next(iter(self.chosen.get((role, name), ())), None)


def fields_of(role: str, sheets: Mapping[str, Sheet]) -> tuple[str, ...]:
    """With no facility table the clients are the sites, and may carry a cost and a group."""
    doubling = role == "clients" and "facilities" not in sheets
    return FIELDS[role] + (_SITE_FIELDS if doubling else ())


def map_columns(sheets: Mapping[str, Sheet], asked: Mapping[str, str]) -> Columns:
    """`asked` maps FIELD or ROLE.FIELD to a header; an empty header leaves the field out."""
    columns = Columns()
    for name, header in sorted(asked.items(), key=lambda entry: "." in entry[0]):
        columns.chosen |= _asked(sheets, name, header)
    for role in ("clients", "facilities"):
        if role in sheets:
            _guess_points(sheets, role, columns)
    if "distances" in sheets:
        _guess_long_table(sheets, columns)
    return columns


def _asked(sheets: Mapping[str, Sheet], name: str, header: str) -> dict[Key, tuple[int, ...]]:
    prefix, _, wanted = name.strip().lower().rpartition(".")
    wanted = _ALIASES.get(wanted, wanted)
    roles = [r for r in sheets if r.startswith(prefix[:6]) and wanted in fields_of(r, sheets)]
    if not roles:
        known = dict.fromkeys(f for role in sheets for f in fields_of(role, sheets))
        raise InputError(f"There is no field {shown(name)} to map; choose from {', '.join(known)}.")
    found = {(role, wanted): _find(sheets[role], header, wanted == "id") for role in roles}
    if all(places is None for places in found.values()):
        tables = "; ".join(f"{sheets[r].name} has {listed(sheets[r].header, 15)}" for r in roles)
        raise InputError(f"No column is called {shown(header)}: {tables}.")
    return {key: places for key, places in found.items() if places is not None}


def _find(sheet: Sheet, header: str, several: bool) -> tuple[int, ...] | None:
    if not (header := header.strip()):
        return ()
    titles = [sheet.title(column) for column in range(len(sheet.header))]
    for names, wanted in ((titles, header), ([t.casefold() for t in titles], header.casefold())):
        if names.count(wanted) == 1:
            return (names.index(wanted),)
    parts = [_find(sheet, part, False) for part in header.split("+")] if several else [None]
    return None if None in parts else tuple(place for part in parts for place in part or ())


def _guess_points(sheets: Mapping[str, Sheet], role: str, columns: Columns) -> None:
    sheet = sheets[role]
    for said, unsaid in ((("x", "y"), ("lon", "lat")), (("lon", "lat"), ("x", "y"))):
        if columns.one(role, said[0]) is not None:
            for name in unsaid:
                columns.chosen.setdefault((role, name), ())
    for name in fields_of(role, sheets)[1:]:
        _guess(sheet, (role, name), columns)
    if columns.one(role, "lon") is not None and columns.one(role, "x") is not None:
        columns.doubts[role, "x"] = (
            f"{sheet.name} has both x, y and longitude, latitude. Leave out the pair that is not "
            "meant (--column x= --column y=)."
        )
    if (role, "id") not in columns.chosen:
        joined = _joining_column(sheet, sheets["distances"]) if "distances" in sheets else None
        if joined is None:
            _guess_id(sheet, role, columns)
        else:
            columns.chosen[role, "id"] = (joined,)


def _guess(sheet: Sheet, key: Key, columns: Columns) -> None:
    if key in columns.chosen:
        return
    role, name = key
    taken = {
        column
        for (table, other), places in columns.chosen.items()
        for column in places
        if table == role and other not in ("id", "community", "group")
    }
    ranks = {c: sureness(name, header) for c, header in enumerate(sheet.header) if c not in taken}
    best = min((rank for rank in ranks.values() if rank is not None), default=-1)
    fitting = [column for column, rank in ranks.items() if rank == best]
    columns.chosen[key] = tuple(fitting) if len(fitting) == 1 else ()
    if len(fitting) > 1 and name in ("id", "group", "community") and best > 0:
        columns.chosen[key] = (fitting[0],)
    elif len(fitting) > 1:
        titles = [sheet.title(column) for column in fitting]
        columns.doubts[key] = (
            f"{sheet.name}: which column is the {name}, {' or '.join(map(shown, titles))}? "
            f"Choose one (--column {name}={titles[0]})."
        )


def _guess_id(sheet: Sheet, role: str, columns: Columns) -> None:
    """A usual header, the parts of a census code, or a column of distinct words; else none."""
    _guess(sheet, (role, "id"), columns)
    if columns.chosen[role, "id"]:
        return
    lower = [header.lower() for header in sheet.header]
    if len(code := [lower.index(part) for part in _CENSUS_CODE if part in lower]) > 1:
        columns.chosen[role, "id"] = tuple(code)
        return
    used = {c for (table, _), places in columns.chosen.items() if table == role for c in places}
    for column in sorted(set(range(len(lower))) - used):
        values = [row.cells[column] for row in islice(sheet.rows(), MAX_POINTS)]
        wordy = any(char.isalpha() for value in values[:50] for char in value)
        if (wordy or column == 0) and all(values) and len(set(values)) == len(values):
            columns.chosen[role, "id"] = (column,)
            return


def _values(sheet: Sheet, column: int) -> set[str]:
    return {folded(row.cells[column]) for row in sheet.sample} - {""}


def _joining_column(points: Sheet, distances: Sheet) -> int | None:
    """The column of `points` whose values are most often the ids of `distances`."""
    known = {*map(folded, distances.header)}
    long = _may_be_long(distances)
    for column, header in enumerate(distances.header):
        wordy = not is_number(distances.sample[0].cells[column])
        if long:
            holds_ids = bool(header) and sureness("distance", header) is None
        else:
            holds_ids = wordy or column == 0
        known |= _values(distances, column) if holds_ids else set()

    def fit(column: int) -> tuple[int, int]:
        values, rank = _values(points, column), sureness("id", points.header[column])
        measure = usual_field(points.header[column]) in (*COORDINATES, "demand", "radius", "cost")
        return (0 if measure else len(values & known)), -(9 if rank is None else rank)

    best = max(range(len(points.header)), key=fit)
    return best if fit(best)[0] else None


def _may_be_long(distances: Sheet) -> bool:
    """A long table has a column that is named like a distance, or repeats its ids."""
    if not 3 <= len(distances.header) <= 30:
        return False
    first = 0 if distances.header[0] else 1
    named = any(sureness("distance", header) is not None for header in distances.header[1:])
    return (
        named
        or sureness("distance", distances.header[0]) == 0
        or (
            len(_values(distances, first)) < len(distances.sample)
            and len(distances.header) <= 3 + first
        )
    )


def _guess_long_table(sheets: Mapping[str, Sheet], columns: Columns) -> None:
    """A table with no distance column is wide: ids down its side and along its header."""
    sheet, role = sheets["distances"], "distances"
    if not _may_be_long(sheet) and columns.one(role, "distance") is None:
        return
    if (role, "distance") not in columns.chosen:
        _guess(sheet, (role, "distance"), columns)
        if not columns.chosen[role, "distance"] and (role, "distance") not in columns.doubts:
            columns.chosen[role, "distance"] = (len(sheet.header) - 1,)
    for name, table in (("client", "clients"), ("facility", "facilities")):
        if (role, name) in columns.chosen:
            continue
        taken = {columns.one(role, other) for other in FIELDS[role]}
        ids: set[str] = set()
        if (own := columns.one(table, "id")) is not None:
            ids = _values(sheets[table], own)
        scores = {
            column: (
                sureness(name, header) is not None,
                len(_values(sheet, column) & ids) / max(1, len(_values(sheet, column))),
                sureness("demand", header) is None,
            )
            for column, header in enumerate(sheet.header)
            if column not in taken and header
        }
        columns.chosen[role, name] = (max(scores, key=scores.__getitem__),) if scores else ()
