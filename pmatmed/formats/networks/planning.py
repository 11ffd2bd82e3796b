"""Chooses the columns of a network: a link's two ends and length, and each point's node."""

from dataclasses import dataclass
from functools import cached_property

from pmatmed.errors import InputError, in_command
from pmatmed.formats.grids.features import holds_lines
from pmatmed.formats.headers import fits, header_rank, is_id_like, is_known_header
from pmatmed.formats.numbers import is_number
from pmatmed.formats.reading.columns import PointTable, asked_columns
from pmatmed.formats.reading.doubts import MORE_OPTIONS
from pmatmed.formats.reading.ids import IdChoice, Labels
from pmatmed.formats.reading.layouts import FROM_HEADERS, TO_HEADERS
from pmatmed.formats.reading.options import Options
from pmatmed.formats.reading.sheets import Sheet
from pmatmed.model.fields import shown
from pmatmed.model.limits import MAX_LINKS
from pmatmed.model.wording import counted, listed

_NUMBERED_ENDS = (("u", "v"), ("i", "j"), ("a", "b"), ("tail", "head"), ("fnode", "tnode"))


@dataclass(frozen=True, eq=False)
class NetworkPlan:
    sheet: Sheet
    """A row for each link, or for each feature of a layer of lines."""
    ends: tuple[int, ...]
    """The columns of a link's two nodes. Lines have none, since they join at their corners."""
    lengths: tuple[int, ...]
    """The candidates for the column of lengths. With none, lines are as long as they are drawn."""

    @property
    def has_lines(self) -> bool:
        return not self.ends

    @property
    def used(self) -> set[int]:
        return {*(self.ends or [0]), *self.lengths}

    @property
    def unit(self) -> str:
        return self.sheet.unit(self.lengths[0]) if self.lengths else ""

    @cached_property
    def nodes(self) -> Labels:
        """An edge list's nodes, in the order in which it names them."""
        return Labels(row.cells[c] for row in self.sheet.rows() for c in self.ends if row.cells[c])

    @property
    def description(self) -> str:
        titles = self.sheet.titles
        length = " or ".join(shown(titles[column]) for column in self.lengths)
        if self.has_lines:
            links = "lines that join where they share a corner"
        else:
            first, second = (shown(titles[column]) for column in self.ends)
            links = f"{counted(self.sheet.height, 'link')} between {first} and {second}"
        return (
            f"a network of {links}, with lengths "
            f"{f'from {length}' if length else 'as drawn'}. A trip is the shortest path. Links run "
            "both ways; one-way streets need a router's table."
        )


def plan_network(sheet: Sheet | None, options: Options) -> NetworkPlan:
    if sheet is None:
        raise InputError("A network needs a table of its links, or a GIS layer of lines.")
    if sheet.height > MAX_LINKS:
        raise InputError(f"{sheet.name}: it has over {MAX_LINKS:,} links, the limit.")
    asked = {
        n: asked_columns(sheet, "distances", n, options) for n in ("client", "facility", "distance")
    }
    if holds_lines(sheet.grid):
        lengths = _named_lengths(sheet, (0,), 1) if asked["distance"] is None else asked["distance"]
        return NetworkPlan(sheet, (), lengths if len(lengths) == 1 else ())
    if is_number(sheet.header[-1]) and not any(map(is_known_header, sheet.header)):
        sheet = sheet.without_header
    sheet = sheet.without_totals
    sheet.require_rows()
    ends = _ends(sheet, asked["client"] or (), asked["facility"] or ())
    lengths = asked["distance"] or _named_lengths(sheet, ends, 3) or _other_numbers(sheet, ends)
    if len({*ends}) < 2 or not lengths or sheet.grid.axes:
        raise InputError(
            f"{sheet.name}: no links were found among the columns {listed(sheet.titles, 15)}. A "
            "link is two nodes and a length, or a line of a GIS layer. Name the columns"
            + in_command(
                " (--column client=HEADER --column facility=HEADER --column distance=HEADER).",
                f" {MORE_OPTIONS}.",
            )
        )
    return NetworkPlan(sheet, ends, lengths)


def _ends(sheet: Sheet, first: tuple[int, ...], second: tuple[int, ...]) -> tuple[int, ...]:
    """The two columns that the user or the headers name; else the first two that share labels."""
    free = [
        c
        for c in range(min(len(sheet.header), 60))
        if not fits(sheet.header[c], "lon", "lat", "x", "y")
    ]
    lower = {sheet.header[column].lower().rstrip("_"): column for column in free}
    lettered = [(lower[a], lower[b]) for a, b in _NUMBERED_ENDS if a in lower and b in lower]
    starts = first or [c for c in free if fits(sheet.header[c], *FROM_HEADERS)]
    stops = second or [c for c in free if fits(sheet.header[c], *TO_HEADERS)]
    named = [(start, stop) for start in starts for stop in stops if start != stop]

    def shared(pair: tuple[int, int]) -> int:
        return len(sheet.columns[pair[0]].values.keys() & sheet.columns[pair[1]].values.keys())

    if named or lettered:
        return max(named or lettered, key=shared)
    labels = [column for column in free if not fits(sheet.header[column], "distance")]
    if len(labels) > 2 and is_id_like(sheet.header[labels[0]]) and sheet.is_unique(labels[0]):
        labels = labels[1:] if len(sheet.header) > 3 else labels  # the link's own id
    others = [column for column in labels if column not in (*first, *second)]
    return (*first, *second, *others)[:2]


def _named_lengths(sheet: Sheet, ends: tuple[int, ...], worst: int) -> tuple[int, ...]:
    """The columns of numbers whose headers best name a length, down to the rank `worst`."""
    ranks = {
        column: rank
        for column, header in enumerate(sheet.header)
        if column not in ends and sheet.columns[column].numeric and sheet.columns[column].numbers
        if (rank := header_rank("distance", header)) is not None and rank <= worst
    }
    return tuple(column for column in ranks if ranks[column] == min(ranks.values()))


def _other_numbers(sheet: Sheet, ends: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(
        column
        for column, header in enumerate(sheet.header)
        if column not in ends and sheet.columns[column].numeric and not is_id_like(header)
        if not fits(header, "x", "y", "lon", "lat", "one way", "capacity")
    )


def find_node_column(network: NetworkPlan, table: PointTable, choices: list[IdChoice]) -> None:
    """Choose the column that names each point's node, unless the points' ids do."""
    sheet = table.sheet
    if table.chosen.get("node") is not None:
        return
    headed = [(c,) for c, header in enumerate(sheet.header) if fits(header, "node")]
    candidates = [*headed, *(ids.columns for ids in choices if len(ids.columns) == 1)]

    def share_found(columns: tuple[int, ...]) -> float:
        labels = Labels(sheet.columns[columns[0]].values)
        return len(network.nodes.match(labels)) / max(1, len(labels))

    best = max(candidates, key=share_found, default=())
    if best and best != choices[0].columns and share_found(best) > 0:
        table.chosen["node"] = best
