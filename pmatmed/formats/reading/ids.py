"""Ids: which columns could hold a table's, and how they join to the labels of another table."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

from pmatmed.formats.headers import COORDINATES, fits, folded, is_id_like, sureness, usual_field
from pmatmed.formats.reading.columns import LABELS, Table, counts_rows, is_counter

_CENSUS_CODE = {"statefp": 2, "countyfp": 3, "tractce": 6, "blkgrpce": 1}
"""Its parts, with their digits."""
_BY_POSITION = 0.9
"""The worth of a join by position: less than a whole join by id, more than a poor one."""


def _plain(name: str) -> str:
    """Without what programs do to ids: lost zeros, '.0', and R's X and dots in a header."""
    if number := re.fullmatch(r"x?0*(\d+)(?:\.0+)?", name := folded(name)):
        return number[1]
    return re.sub(r"[\W_]", ".", name)


_FORMS: tuple[Callable[[str], str], ...] = (str, folded, _plain)


class Names:
    """Distinct ids or labels, in order."""

    def __init__(self, names: Iterable[str]) -> None:
        self.all = [*dict.fromkeys(names)]
        self._keyed: dict[int, dict[str, list[int]]] = {}

    def __len__(self) -> int:
        return len(self.all)

    @cached_property
    def is_count(self) -> bool:
        """Whether they only number the places: 0, 1, 2, or V1, V2, V3."""
        return is_counter([re.sub(r"^(V|X|Var|col|Column ?)(?=\d)", "", n) for n in self.all])

    def match(self, labels: "Names") -> dict[str, int]:
        """For each label that names one of these, its place. A looser form never overrules."""
        places: dict[str, int] = {}
        for form in range(len(_FORMS)):
            if len(places) == len(labels):
                break
            ours, theirs = self._by(form), labels._by(form)
            taken = set(places.values()) if _FORMS[form] is _plain else set()
            for key in ours.keys() & theirs.keys():
                if len(ours[key]) == 1 and ours[key][0] not in taken:
                    for label in theirs[key]:
                        places.setdefault(labels.all[label], ours[key][0])
        return places

    def _by(self, form: int) -> dict[str, list[int]]:
        if form not in self._keyed:
            keyed = self._keyed[form] = {}
            for place, name in enumerate(self.all):
                keyed.setdefault(_FORMS[form](name), []).append(place)
        return self._keyed[form]


@dataclass(frozen=True, eq=False)
class Ids:
    """One way to name the rows of a table of points. With no columns, they are numbered."""

    columns: tuple[int, ...]
    names: Names
    sound: bool
    """Whether every row has an id of its own."""


@dataclass(frozen=True, eq=False)
class Join:
    ids: Ids
    places: dict[str, int]
    """For each label that is used, the place of its point."""
    by_position: bool = False

    @cached_property
    def found(self) -> int:
        return len(set(self.places.values()))

    @property
    def worth(self) -> float:
        return _BY_POSITION if self.by_position else self.found / max(1, len(self.ids.names))


def id_choices(table: Table) -> list[Ids]:
    """The best guess first. The others are for a table of distances to choose among."""
    sheet = table.sheet
    used = {c for name, columns in table.chosen.items() if name != "id" for c in columns}
    # A row with nothing in the columns that matter is a note, not a point.
    named = used | {column for column, header in enumerate(sheet.header) if is_id_like(header)}
    rows = [row.cells for row in sheet.rows() if not used or any(row.cells[c] for c in named)]

    def ids(*columns: int) -> Ids:
        values = ["".join(cells[column] for column in columns) for cells in rows]
        names = Names(filter(None, values) if columns else map(str, range(1, len(rows) + 1)))
        return Ids(columns, names, len(names) == len(rows))

    if "id" in table.chosen:
        return [ids(*table.chosen["id"])]
    measures = {c for name, columns in table.chosen.items() if name not in LABELS for c in columns}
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
    guesses = [choice for rank, choice in ranked if rank < 8 and choice.sound]
    flawed = [choice for rank, choice in ranked if rank < 3 and not choice.sound]
    others = [choice for rank, choice in ranked if rank == 8 and choice.sound]
    return [*guesses, *flawed, *([] if guesses or flawed else [ids()]), *others]


def shortened_codes(table: Table) -> list[int]:
    """The parts of a joined census id that have lost leading zeros, as numbers do."""
    sheet, columns = table.sheet, table.chosen["id"]
    digits = {c: _CENSUS_CODE.get(sheet.header[c].lower(), 0) for c in columns if len(columns) > 1}
    return [
        column
        for column, due in digits.items()
        if any(cell.isdigit() and len(cell) < due for cell in sheet.columns[column].values)
    ]


def _rank(table: Table, column: int, used: bool) -> int:
    """Below 3 the header says 'id', below 8 it may be guessed, 8 only joins, and 9 is no id."""
    sheet = table.sheet
    header = sheet.header[column]
    if (tier := sureness("id", header)) is not None:
        return tier
    if header.lower() in ("", "x", "unnamed: 0", "...1") and counts_rows(sheet, column):
        return 7
    if usual_field(header) in (*COORDINATES, "demand", "radius", "cost") or fits(
        header, "position"
    ):
        return 9
    if used or (not header and column and not sheet.columns[column].words):
        return 8
    whole = all(map(str.isdigit, sheet.columns[column].values))
    if sheet.columns[column].words or (column == 0 and is_id_like(header) and whole):
        return 4
    return 5 if is_id_like(header) and whole else 6 if column == 0 else 8


def best_join(choices: list[Ids], labels: Names, *, invented: bool = False) -> Join:
    """The choice of ids that the labels find most of. `invented` labels are only positions."""
    joins = []
    for ids in choices[:1] if invented else choices:
        joins.append(Join(ids, {} if invented else ids.names.match(labels)))
        if joins[-1].worth == 1 and ids.sound:
            return joins[-1]
    best, ours = max(joins, key=lambda join: join.worth), choices[0]
    # Labels that find some ids and miss others are a mismatch, unless both sides merely count.
    unrelated = not best.places or (labels.is_count and best.ids.names.is_count)
    if len(labels) == len(ours.names) and unrelated and (labels.is_count or not ours.columns):
        return Join(ours, {label: place for place, label in enumerate(labels.all)}, True)
    return best
