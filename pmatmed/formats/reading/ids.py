"""Finds the columns that could hold a point table's ids, and joins them to distance labels."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

from pmatmed.formats.headers import COORDINATES, fits, folded, header_rank, is_id_like, known_field
from pmatmed.formats.reading.columns import LABEL_FIELDS, PointTable, counts_rows, is_counter

_CENSUS_CODE = {"statefp": 2, "countyfp": 3, "tractce": 6, "blkgrpce": 1}
"""The parts of a US census id, each with its number of digits."""
_BY_POSITION = 0.9
"""The score of a join by position: below a complete join by id, and above a poor one."""


def _loose_form(name: str) -> str:
    """An id's loosest form: it ignores leading zeros, '.0', and the X and dots that R adds."""
    if number := re.fullmatch(r"x?(\d++)(?:\.0+)?", name := folded(name)):
        return number[1].lstrip("0") or "0"
    return re.sub(r"[\W_]", ".", name)


_FORMS: tuple[Callable[[str], str], ...] = (str, folded, _loose_form)


class Labels:
    """Distinct ids or labels, in order."""

    def __init__(self, names: Iterable[str]) -> None:
        self.all = [*dict.fromkeys(names)]
        self._keyed: dict[int, dict[str, list[int]]] = {}

    def __len__(self) -> int:
        return len(self.all)

    @cached_property
    def is_count(self) -> bool:
        """Whether the labels are just a running number: 0, 1, 2, or V1, V2, V3."""
        return is_counter([re.sub(r"^(V|X|Var|col|Column ?)(?=\d)", "", n) for n in self.all])

    def match(self, labels: "Labels") -> dict[str, int]:
        """Map each of `labels` to the index of its match here. Exact matches take priority."""
        places: dict[str, int] = {}
        for form in range(len(_FORMS)):
            if len(places) == len(labels):
                break
            ours, theirs = self._index_by(form), labels._index_by(form)
            taken = set(places.values()) if _FORMS[form] is _loose_form else set()
            for key in ours.keys() & theirs.keys():
                if len(ours[key]) == 1 and ours[key][0] not in taken:
                    for label in theirs[key]:
                        places.setdefault(labels.all[label], ours[key][0])
        return places

    def _index_by(self, form: int) -> dict[str, list[int]]:
        if form not in self._keyed:
            keyed = self._keyed[form] = {}
            for place, name in enumerate(self.all):
                keyed.setdefault(_FORMS[form](name), []).append(place)
        return self._keyed[form]


@dataclass(frozen=True, eq=False)
class IdChoice:
    """One choice of id columns for a point table. With no columns, its rows are numbered."""

    columns: tuple[int, ...]
    names: Labels
    unique: bool
    """Whether every row has an id of its own."""


@dataclass(frozen=True, eq=False)
class Join:
    ids: IdChoice
    places: dict[str, int]
    """Maps each matched label to the index of its point."""
    by_position: bool = False

    @cached_property
    def found(self) -> int:
        return len(set(self.places.values()))

    @property
    def coverage(self) -> float:
        return _BY_POSITION if self.by_position else self.found / max(1, len(self.ids.names))


def id_choices(table: PointTable) -> list[IdChoice]:
    """The table's possible ids, best first. A distance table's labels may select a later one."""
    sheet = table.sheet
    used = {c for name, columns in table.chosen.items() if name != "id" for c in columns}
    # A row with nothing in the columns that matter is a note, not a point.
    named = used | {column for column, header in enumerate(sheet.header) if is_id_like(header)}
    rows = [row.cells for row in sheet.rows() if not used or any(row.cells[c] for c in named)]

    def ids(*columns: int) -> IdChoice:
        values = ["".join(cells[column] for column in columns) for cells in rows]
        names = Labels(filter(None, values) if columns else map(str, range(1, len(rows) + 1)))
        return IdChoice(columns, names, len(names) == len(rows))

    if "id" in table.chosen:
        return [ids(*table.chosen["id"])]
    measures = {
        c for name, columns in table.chosen.items() if name not in LABEL_FIELDS for c in columns
    }
    ranks: dict[tuple[int, ...], int] = {
        (column,): _rank(table, column, column in used)
        for column in range(len(sheet.header))
        if column not in measures and sheet.columns[column].filled
    }
    lower = [header.lower() for header in sheet.header]
    if len(code := [lower.index(part) for part in _CENSUS_CODE if part in lower]) > 1:
        ranks[tuple(code)] = 3
    ranked = [
        (ranks[columns], ids(*columns))
        for columns in sorted(ranks, key=ranks.__getitem__)
        if ranks[columns] <= 3
        or (ranks[columns] < 9 and len(sheet.columns[columns[0]].values) >= len(rows))
    ]
    guesses = [choice for rank, choice in ranked if rank < 8 and choice.unique]
    repeating = [choice for rank, choice in ranked if rank < 3 and not choice.unique]
    others = [choice for rank, choice in ranked if rank == 8 and choice.unique]
    return [*guesses, *repeating, *([] if guesses or repeating else [ids()]), *others]


def shortened_codes(table: PointTable) -> list[int]:
    """The columns of a census id that lost their leading zeros by being stored as numbers."""
    sheet, columns = table.sheet, table.chosen["id"]
    digits = {c: _CENSUS_CODE.get(sheet.header[c].lower(), 0) for c in columns if len(columns) > 1}
    return [
        column
        for column, due in digits.items()
        if any(cell.isdigit() and len(cell) < due for cell in sheet.columns[column].values)
    ]


def _rank(table: PointTable, column: int, used: bool) -> int:
    """Rank an id column: 0-2 by header, 3-7 may be guessed, 8 only through a join, 9 never."""
    sheet = table.sheet
    header = sheet.header[column]
    if (tier := header_rank("id", header)) is not None:
        return tier
    if header.lower() in ("", "x", "unnamed: 0", "...1") and counts_rows(sheet, column):
        return 7
    is_measure = known_field(header) in (*COORDINATES, "demand", "radius", "cost")
    if is_measure or fits(header, "position"):
        return 9
    if used or (not header and column and not sheet.columns[column].words):
        return 8
    whole = all(map(str.isdigit, sheet.columns[column].values))
    if sheet.columns[column].words or (column == 0 and is_id_like(header) and whole):
        return 4
    return 5 if is_id_like(header) and whole else 6 if column == 0 else 8


def best_join(choices: list[IdChoice], labels: Labels, *, generated: bool = False) -> Join:
    """Join the labels to the ids that they match best. `generated` labels match by position."""
    joins = []
    for ids in choices[:1] if generated else choices:
        joins.append(Join(ids, {} if generated else ids.names.match(labels)))
        if joins[-1].coverage == 1 and ids.unique:
            return joins[-1]
    best, ours = max(joins, key=lambda join: join.coverage), choices[0]
    # Partly matching labels are a mismatch, unless both sides are just running numbers.
    unrelated = not best.places or (labels.is_count and best.ids.names.is_count)
    if len(labels) == len(ours.names) and unrelated and (labels.is_count or not ours.columns):
        return Join(ours, {label: place for place, label in enumerate(labels.all)}, True)
    return best
