"""Every way in which a table of distances could be laid out, ranked."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product

from pmatmed.errors import InputError
from pmatmed.formats.grids.grid import Grid, Row
from pmatmed.formats.headers import fits, is_id_like, is_usual, sureness
from pmatmed.formats.numbers import is_blank, is_number
from pmatmed.formats.reading.columns import asked_columns, counts_rows
from pmatmed.formats.reading.ids import Ids, Join, Names, best_join
from pmatmed.formats.reading.layouts import FIRST_END, SECOND_END, Side, TableLayout
from pmatmed.formats.reading.metadata_labels import margin_labels
from pmatmed.formats.reading.options import FIELDS, Options
from pmatmed.formats.reading.sheets import Sheet

_HALVES = ("origin (of Name)", "destination (of Name)")
_WIDEST_LONG = 60
_MOST_SIDES = 12
_WIDE_FIT = 0.4
"""A long table with no telling headers must hold this share of its pairs to beat a wide reading."""
_BARE_FIT = 0.999
"""And an array must hold them all, since small whole lengths repeat as ids do."""


def rank_layouts(
    sheet: Sheet, points: Mapping[str, list[Ids]], options: Options
) -> list[TableLayout]:
    """The layouts that the options allow, the best first. `points` has each role's possible ids."""
    sheets = [sheet, *([sheet.without_header] if _header_may_be_data(sheet) else [])]
    sheets += _with_split_names(sheet)
    layouts = []
    for reading in sheets:
        if reading.height:
            search = _Search(reading, points, options)
            layouts += [*search.wide(), *search.long()]
    if options.rows:
        layouts = [layout for layout in layouts if layout.turned == (options.rows == "facilities")]
    return sorted(layouts, key=lambda layout: layout.merit, reverse=True)


class _Search:
    """The candidates for one reading of the header."""

    def __init__(self, sheet: Sheet, points: Mapping[str, list[Ids]], options: Options) -> None:
        self.sheet, self.points, self.options = sheet, points, options
        self.asked = {n: asked_columns(sheet, "distances", n, options) for n in FIELDS["distances"]}
        if "clients" not in points and not self.asked["client"]:
            self.asked["client"] = asked_columns(sheet, "clients", "id", options)
        self._sides: dict[tuple[str, int], Side] = {}
        self._names: dict[int, Names] = {}

    def wide(self) -> Iterator[TableLayout]:
        """A row for each point of one role, and a column for each of the other."""
        sheet, asked = self.sheet, self.asked
        if asked["distance"]:
            return
        for turned in (False, True):
            down, across = ("facilities", "clients") if turned else ("clients", "facilities")
            said = asked["facility" if turned else "client"]
            if not said and asked["client" if turned else "facility"]:
                continue
            for column in said or self._label_columns():
                lengths, top = self._top(across, column)
                side = self._left(down, column, top)
                if not lengths or not side.labels:
                    continue
                clients, facilities = (top, side) if turned else (side, top)
                layout = TableLayout(sheet, clients, facilities, turned, lengths)
                yield replace(layout, hint=self._wide_hint(layout), fit=self._wide_fit(layout))

    def long(self) -> Iterator[TableLayout]:
        """A row for each pair."""
        sheet, asked = self.sheet, self.asked
        if asked["distance"] == () or (len(sheet.header) > _WIDEST_LONG and not asked["distance"]):
            return
        if (
            _header_may_be_data(sheet)
            and not any(asked.values())
            and not all(map(is_number, sheet.header))
        ):
            return
        ends = [c for c in range(len(sheet.header)) if self._may_be_an_end(c)]
        ends = sorted(ends, key=lambda c: not fits(sheet.header[c], *FIRST_END, *SECOND_END))
        firsts, seconds = (asked[name] or ends[:_MOST_SIDES] for name in ("client", "facility"))
        for client, facility in product(firsts, seconds):
            if client == facility:
                continue
            lengths = asked["distance"] or self._lengths(client, facility)
            if not lengths or not self._may_be_long(client, facility, lengths):
                continue
            first, second = sheet.header[client], sheet.header[facility]
            forward = fits(first, "origin") + fits(second, "destination")
            backward = fits(first, "destination") + fits(second, "origin")
            sides = self._ends(client, facility)
            pairs = len(sides[0].labels) * len(sides[1].labels)
            yield TableLayout(
                sheet,
                *sides,
                turned=backward > forward or (backward == forward and client > facility),
                lengths=lengths,
                long=True,
                hint=self._long_hint(client, facility),
                fit=min(sheet.height / pairs, pairs / sheet.height),
            )

    def _side(self, role: str, column: int) -> Side:
        if (role, column) not in self._sides:
            labels = self._names.setdefault(column, Names(self.sheet.columns[column].values))
            self._sides[role, column] = Side(column, labels, self._join(role, labels))
        return self._sides[role, column]

    def _ends(self, client: int, facility: int) -> tuple[Side, Side]:
        """A list of each pair once never has its last point first, nor its first point second."""
        first, second = self._side("clients", client), self._side("facilities", facility)
        count = len(first.labels) + 1
        if len(second.labels) + 1 != count or 2 * self.sheet.height != count * (count - 1):
            return first, second
        labels = Names([*first.labels.all, *second.labels.all])
        if len(labels) != count or count < 3:
            return first, second
        return (
            Side(client, labels, self._join("clients", labels)),
            Side(facility, labels, self._join("facilities", labels)),
        )

    def _join(self, role: str, labels: Names, *, invented: bool = False) -> Join | None:
        choices = self.points.get(role)
        return best_join(choices, labels, invented=invented) if choices else None

    def _label_columns(self) -> list[int | None]:
        """Where a wide table's rows could be named, the likeliest first. None: nowhere."""
        sheet = self.sheet
        filled = [c for c, column in enumerate(sheet.columns) if column.values]
        if not filled:
            return []
        if sheet.grid.bare:
            return [None]
        wordy = [c for c in filled if not sheet.columns[c].numeric]
        if sheet.headless and sheet.columns[filled[0]].filled < sheet.height:
            return [*wordy] or [None]
        headed = [c for c in filled if is_id_like(sheet.header[c])]
        first = filled[:2] if counts_rows(sheet, filled[0]) else filled[:1]
        found = sorted(
            dict.fromkeys([*wordy, *headed, *first, *range(sheet.grid.levels)]),
            key=lambda c: (not sheet.is_unique(c), c not in wordy, c not in headed, c),
        )
        corner = sheet.header[filled[0]]
        labelled = not sheet.headless and (not corner or is_id_like(corner) or "\\" in corner)
        return [*found[:_MOST_SIDES], *([] if wordy or labelled or sheet.grid.levels else [None])]

    def _left(self, role: str, column: int | None, top: Side) -> Side:
        if column is None:
            labels = Names(map(str, range(1, self.sheet.height + 1)))
            return Side(None, labels, self._join(role, labels, invented=True), invented=True)
        side = self._side(role, column)
        margin = self._margin(side, top.labels, rows=True)
        labels = Names(label for label in side.labels.all if label not in margin)
        return Side(column, labels, self._join(role, labels), margin=margin) if margin else side

    def _top(self, role: str, left: int | None) -> tuple[tuple[int, ...], Side]:
        sheet = self.sheet
        others = [c for c in range(sheet.grid.levels, len(sheet.header)) if c != left]
        if sheet.headless:
            last = max(c for c, column in enumerate(sheet.columns) if column.filled)
            first = min(c for c, column in enumerate(sheet.columns) if column.filled)
            columns = [c for c in others if first <= c <= last and not _is_text(sheet, c)]
            labels = Names(map(str, range(1, len(columns) + 1)))
            return tuple(columns), Side(None, labels, self._join(role, labels, invented=True), True)
        labels = Names(sheet.header[c] for c in others if sheet.header[c])
        whole = Side(None, labels, self._join(role, labels))
        beside = Names(sheet.columns[left].values if left is not None else ())
        margin = self._margin(whole, beside, rows=False)
        points = self._points_among(whole) | beside.match(labels).keys()
        columns = [
            c
            for c in others
            if (header := sheet.header[c])
            and header not in margin
            and (header in points or not _is_category(sheet, c))
            and (sheet.columns[c].numeric or (header in points and not _is_corner(sheet, c, left)))
        ]
        labels = Names(sheet.header[c] for c in columns)
        return tuple(columns), Side(None, labels, self._join(role, labels), margin=margin)

    def _points_among(self, side: Side) -> set[str]:
        return set(side.join.places) if side.join and not side.join.by_position else set()

    def _margin(self, side: Side, opposite: Names, *, rows: bool) -> tuple[str, ...]:
        margin = margin_labels(side.labels.all, opposite.all, self.options, rows=rows)
        points = self._points_among(side)
        return tuple(label for label in margin if label not in points)

    def _wide_hint(self, layout: TableLayout) -> int:
        """With no table of clients to join, the corner and a margin of demand say who is who."""
        if 2 * len(layout.down.labels) <= self.sheet.height and not layout.down.margin:
            return -3  # ids that repeat throughout are one end of a long table
        if self.points or layout.down.column is None:
            return 0
        # A demand in the margin of the facilities' labels runs along the clients.
        demand = [
            any(fits(label, "demand") for label in side.margin)
            for side in (layout.facilities, layout.clients)
        ]
        corner = self.sheet.header[layout.down.column]
        square = {*layout.clients.labels.all} == {*layout.facilities.labels.all}
        sites_down = fits(corner, "facility", "supplier") and not square
        return -2 * (demand[1] and not demand[0]) - (sites_down and not layout.turned)

    def _wide_fit(self, layout: TableLayout) -> float:
        """Numbers on an edge may be lengths. Labels that are sure beat none, which beat unsure."""
        if self.sheet.grid.bare:
            return _BARE_FIT
        if not self._sure_top(layout):
            return 0
        if layout.down.column is None:
            return _WIDE_FIT / 2
        return _WIDE_FIT if self._sure_side(layout, layout.down.column) else _WIDE_FIT / 4

    def _sure_top(self, layout: TableLayout) -> bool:
        sheet, top = self.sheet, layout.across
        if top.invented or not _header_may_be_data(sheet):
            return True
        only_gap = not sheet.header[0] and all(c.numbers == sheet.height for c in sheet.columns)
        coded = layout.down.column is not None and (only_gap or _are_codes(top.labels.all))
        return coded or top.labels.is_count or bool(self._points_among(top))

    def _sure_side(self, layout: TableLayout, column: int) -> bool:
        sheet, tally, labels = self.sheet, self.sheet.columns[column], layout.down.labels
        if len(tally.values) < tally.filled:
            return False
        if not tally.numeric or labels.is_count or self._points_among(layout.down):
            return True
        if sheet.headless:
            return False
        lengths = (row.cells[c] for row in sheet.sample for c in layout.lengths)
        only_whole = all(map(str.isdigit, labels.all)) and any("." in cell for cell in lengths)
        header = sheet.header[column]
        return not header or is_id_like(header) or _are_codes(labels.all) or only_whole

    def _may_be_an_end(self, column: int) -> bool:
        header, tally = self.sheet.header[column], self.sheet.columns[column]
        length = tally.numeric and fits(header, "distance")
        return bool(tally.values) and not length and not fits(header, "rank", "lon", "lat")

    def _lengths(self, *ends: int) -> tuple[int, ...]:
        """The columns that are most surely named like a length, or else all that could be one."""
        sheet = self.sheet
        free = [c for c, tally in enumerate(sheet.columns) if c not in ends and tally.numeric]
        free = [c for c in free if c >= sheet.grid.levels]
        ranks = {
            c: rank for c in free if (rank := sureness("distance", sheet.header[c])) is not None
        }
        if ranks:
            return tuple(c for c in ranks if ranks[c] == min(ranks.values()))
        return tuple(
            c
            for c in free
            if not fits(sheet.header[c], "rank", "demand", "position", "x", "y", *SECOND_END)
            and not is_id_like(sheet.header[c])
            and (sheet.header[c] or c > max(ends))
        )

    def _may_be_long(self, client: int, facility: int, lengths: tuple[int, ...]) -> bool:
        sheet = self.sheet
        headers = sheet.header[client], sheet.header[facility]
        if client in lengths or facility in lengths:
            return False
        if self.asked["client"] and self.asked["facility"]:
            return True
        if any(all(fits(header, end) for header in headers) for end in ("origin", "destination")):
            return False
        named = [fits(header, *FIRST_END, *SECOND_END) for header in headers]
        counts = [len(sheet.columns[column].values) for column in (client, facility)]
        if self.asked["distance"] or fits(sheet.header[lengths[0]], "distance"):
            # An end that never repeats needs a partner that says it is one: 'id,region,A,cost'.
            joined = self._side("facilities", facility).join
            partner = all(named) or min(counts) == 1 or bool(joined and joined.places)
            return max(counts) < sheet.height or partner or len(sheet.header) == 3
        # With no telling header, both ends must repeat, and nothing else may name the rows.
        repeats = min(sheet.columns[c].filled for c in (client, facility)) >= 1.5 * max(counts)
        repeats &= not any(t.words and sheet.is_unique(c) for c, t in enumerate(sheet.columns))
        return (all(named) and counts[0] < sheet.height) or (len(lengths) == 1 and repeats)

    def _long_hint(self, client: int, facility: int) -> int:
        sheet = self.sheet
        first, second = sheet.header[client], sheet.header[facility]
        hint = 2 * fits(first, "client") + 2 * fits(second, "facility", "supplier")
        hint += fits(first, "origin") + fits(second, "destination")
        hint -= fits(second, "demand", "row number") + fits(first, "demand", "row number")
        demands = [c for c, header in enumerate(sheet.header) if fits(header, "demand")]
        clients = len(sheet.columns[client].values)
        # With no table of clients to join, there cannot be more demands than clients.
        if not self.points and any(len(sheet.columns[c].values) > clients for c in demands):
            hint -= 4 * (clients < len(sheet.columns[facility].values))
        return hint


def _is_text(sheet: Sheet, column: int) -> bool:
    return sheet.columns[column].filled > 0 and not sheet.columns[column].numeric


def _is_category(sheet: Sheet, column: int) -> bool:
    """Numbered districts repeat. The trips to a hospital that is called District hardly do."""
    few = 3 * len(sheet.columns[column].values) <= 2 * sheet.height
    whole = few and all(map(str.isdigit, sheet.columns[column].values))
    return whole and fits(sheet.header[column], "group", "community")


def _is_corner(sheet: Sheet, column: int, left: int | None) -> bool:
    return left is not None and column < left and _is_text(sheet, column)


def _are_codes(labels: list[str]) -> bool:
    """Whether numbers look like ids: whole, and all of one length beyond that of most trips."""
    return all(map(str.isdigit, labels)) and len({*map(len, labels)}) == 1 and len(labels[0]) > 2


def _header_may_be_data(sheet: Sheet) -> bool:
    """Whether the first row has numbers where the others have, and words where they have words."""
    if sheet.headless or sheet.grid.headed or not any(map(is_number, sheet.header)):
        return False
    return all(
        (is_number(header) or is_blank(header))
        if column.numeric or not column.filled
        else bool(header) and not is_usual(header) and not fits(header, "origin")
        for header, column in zip(sheet.header, sheet.columns, strict=True)
    )


def _with_split_names(sheet: Sheet) -> list[Sheet]:
    """ArcGIS numbers its origins and destinations, and keeps their names in one: 'Ash - Mill'."""
    if "Name" not in sheet.header or not any(fits(header, "origin") for header in sheet.header):
        return []
    column = sheet.header.index("Name")
    if not sheet.sample or any(row.cells[column].count(" - ") != 1 for row in sheet.sample):
        return []

    def rows() -> Iterator[Row]:
        yield Row(0, [*sheet.header[:column], *_HALVES, *sheet.header[column + 1 :]])
        for number, cells in sheet.rows():
            origin, _, destination = cells[column].partition(" - ")
            yield Row(number, [*cells[:column], origin, destination, *cells[column + 1 :]])

    notes = (*sheet.notes, "the column 'Name' was split at ' - '.")
    grid = Grid(sheet.name, rows, True, sheet.grid.separator, notes=notes, levels=sheet.grid.levels)
    return [Sheet(grid, sheet.decimal)]


def no_layout(sheet: Sheet) -> InputError:
    return InputError(
        f"{sheet.name}: no distances were found. A wide table has ids down its side and along its "
        "top. For a long one, name the columns (--column client=HEADER --column facility=HEADER "
        "--column distance=HEADER)."
    )
