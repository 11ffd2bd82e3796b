"""Lists and ranks every possible layout of a distance table."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product

from pmatmed.errors import InputError, in_command
from pmatmed.formats.grids.grid import Grid, Row
from pmatmed.formats.headers import fits, header_rank, is_id_like, is_known_header
from pmatmed.formats.numbers import is_blank, is_number
from pmatmed.formats.reading.columns import asked_columns, counts_rows
from pmatmed.formats.reading.doubts import MORE_OPTIONS
from pmatmed.formats.reading.ids import IdChoice, Join, Labels, best_join
from pmatmed.formats.reading.layouts import FROM_HEADERS, TO_HEADERS, Side, TableLayout
from pmatmed.formats.reading.metadata_labels import metadata_labels
from pmatmed.formats.reading.options import FIELDS, Options
from pmatmed.formats.reading.sheets import Sheet

_SPLIT_HEADERS = ("origin (of Name)", "destination (of Name)")
_WIDEST_LONG = 60
_MOST_SIDES = 12
_WIDE_FIT = 0.4
"""Without recognised headers, a long layout must list this share of pairs to beat a wide one."""
_BARE_FIT = 0.999
"""In an unlabelled array it must list all pairs, since small whole distances repeat like ids."""


def rank_layouts(
    sheet: Sheet, points: Mapping[str, list[IdChoice]], options: Options
) -> list[TableLayout]:
    """The layouts that the options allow, the best first. `points` has each role's possible ids."""
    sheets = [sheet, *([sheet.without_header] if _header_may_be_data(sheet) else [])]
    sheets += _with_split_names(sheet)
    layouts: list[TableLayout] = []
    for reading in sheets:
        if reading.height:
            search = _LayoutSearch(reading, points, options)
            layouts += search.wide()
            if len(reading.header) <= _WIDEST_LONG and reading.without_totals is not reading:
                search = _LayoutSearch(reading.without_totals, points, options)
            layouts += search.long()
    if options.rows:
        layouts = [
            layout for layout in layouts if layout.transposed == (options.rows == "facilities")
        ]
    return sorted(layouts, key=lambda layout: layout.score, reverse=True)


class _LayoutSearch:
    """Lists the layouts of one sheet, taking its header row as given."""

    def __init__(
        self, sheet: Sheet, points: Mapping[str, list[IdChoice]], options: Options
    ) -> None:
        self.sheet, self.points, self.options = sheet, points, options
        self.asked = {n: asked_columns(sheet, "distances", n, options) for n in FIELDS["distances"]}
        if "clients" not in points and not self.asked["client"]:
            self.asked["client"] = asked_columns(sheet, "clients", "id", options)
        self._sides: dict[tuple[str, int], Side] = {}
        self._names: dict[int, Labels] = {}

    def wide(self) -> Iterator[TableLayout]:
        """Layouts with a row for each point of one role, and a column for each of the other."""
        sheet, asked = self.sheet, self.asked
        if asked["distance"]:
            return
        for transposed in (False, True):
            down, across = ("facilities", "clients") if transposed else ("clients", "facilities")
            named = asked["facility" if transposed else "client"]
            if not named and asked["client" if transposed else "facility"]:
                continue
            for column in named or self._label_columns():
                lengths, top = self._column_side(across, column)
                side = self._row_side(down, column, top)
                if not lengths or not side.labels:
                    continue
                clients, facilities = (top, side) if transposed else (side, top)
                layout = TableLayout(sheet, clients, facilities, transposed, lengths)
                yield replace(layout, hint=self._wide_hint(layout), fit=self._wide_fit(layout))

    def long(self) -> Iterator[TableLayout]:
        """Layouts with a row for each pair of a client and a facility."""
        sheet, asked = self.sheet, self.asked
        if asked["distance"] == () or (len(sheet.header) > _WIDEST_LONG and not asked["distance"]):
            return
        unasked = not any(asked.values())
        if unasked and _header_may_be_data(sheet) and not all(map(is_number, sheet.header)):
            return
        ends = [c for c in range(len(sheet.header)) if self._may_hold_ids(c)]
        ends = sorted(ends, key=lambda c: not fits(sheet.header[c], *FROM_HEADERS, *TO_HEADERS))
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
            sides = self._long_sides(client, facility)
            pairs = len(sides[0].labels) * len(sides[1].labels)
            yield TableLayout(
                sheet,
                *sides,
                transposed=backward > forward or (backward == forward and client > facility),
                lengths=lengths,
                long=True,
                hint=self._long_hint(client, facility),
                fit=min(sheet.height / pairs, pairs / sheet.height),
            )

    def _side(self, role: str, column: int) -> Side:
        if (role, column) not in self._sides:
            labels = self._names.setdefault(column, Labels(self.sheet.columns[column].values))
            self._sides[role, column] = Side(column, labels, self._join(role, labels))
        return self._sides[role, column]

    def _long_sides(self, client: int, facility: int) -> tuple[Side, Side]:
        """A long table's two sides. If it lists each unordered pair once, they share all labels."""
        first, second = self._side("clients", client), self._side("facilities", facility)
        count = len(first.labels) + 1
        if len(second.labels) + 1 != count or 2 * self.sheet.height != count * (count - 1):
            return first, second
        labels = Labels([*first.labels.all, *second.labels.all])
        if len(labels) != count or count < 3:
            return first, second
        return (
            Side(client, labels, self._join("clients", labels)),
            Side(facility, labels, self._join("facilities", labels)),
        )

    def _join(self, role: str, labels: Labels, *, generated: bool = False) -> Join | None:
        choices = self.points.get(role)
        return best_join(choices, labels, generated=generated) if choices else None

    def _label_columns(self) -> list[int | None]:
        """Columns that could label a wide table's rows, likeliest first. None means no labels."""
        sheet = self.sheet
        filled = [c for c, column in enumerate(sheet.columns) if column.values]
        if not filled:
            return []
        if sheet.grid.bare:
            return [None]
        textual = [c for c in filled if not sheet.columns[c].numeric]
        if sheet.headless and sheet.columns[filled[0]].filled < sheet.height:
            return [*textual] or [None]
        headed = [c for c in filled if is_id_like(sheet.header[c])]
        first = filled[:2] if counts_rows(sheet, filled[0]) else filled[:1]
        found = sorted(
            dict.fromkeys([*textual, *headed, *first, *range(sheet.grid.levels)]),
            key=lambda c: (not sheet.is_unique(c), c not in textual, c not in headed, c),
        )
        corner = sheet.header[filled[0]]
        labelled = not sheet.headless and (not corner or is_id_like(corner) or "\\" in corner)
        return [*found[:_MOST_SIDES], *([] if textual or labelled or sheet.grid.levels else [None])]

    def _numbered_side(self, role: str, count: int) -> Side:
        labels = Labels(map(str, range(1, count + 1)))
        return Side(None, labels, self._join(role, labels, generated=True), generated=True)

    def _row_side(self, role: str, column: int | None, top: Side) -> Side:
        if column is None:
            return self._numbered_side(role, self.sheet.height)
        side = self._side(role, column)
        metadata = self._metadata(side, top.labels, rows=True)
        labels = Labels(label for label in side.labels.all if label not in metadata)
        return (
            Side(column, labels, self._join(role, labels), metadata=metadata) if metadata else side
        )

    def _column_side(self, role: str, left: int | None) -> tuple[tuple[int, ...], Side]:
        """A wide table's distance columns, and the side that their headers form."""
        sheet = self.sheet
        others = [c for c in range(sheet.grid.levels, len(sheet.header)) if c != left]
        if sheet.headless:
            filled = [c for c, column in enumerate(sheet.columns) if column.filled]
            columns = [c for c in others if filled[0] <= c <= filled[-1] and not _is_text(sheet, c)]
            return tuple(columns), self._numbered_side(role, len(columns))
        labels = Labels(sheet.header[c] for c in others if sheet.header[c])
        whole = Side(None, labels, self._join(role, labels))
        beside = Labels(sheet.columns[left].values if left is not None else ())
        metadata = self._metadata(whole, beside, rows=False)
        points = self._points_among(whole) | beside.match(labels).keys()
        columns = [
            c
            for c in others
            if (header := sheet.header[c])
            and header not in metadata
            and (header in points or not _is_category(sheet, c))
            and (sheet.columns[c].numeric or (header in points and not _is_corner(sheet, c, left)))
        ]
        labels = Labels(sheet.header[c] for c in columns)
        return tuple(columns), Side(None, labels, self._join(role, labels), metadata=metadata)

    def _points_among(self, side: Side) -> set[str]:
        return set(side.join.places) if side.join and not side.join.by_position else set()

    def _metadata(self, side: Side, opposite: Labels, *, rows: bool) -> tuple[str, ...]:
        metadata = metadata_labels(side.labels.all, opposite.all, self.options, rows=rows)
        points = self._points_among(side)
        return tuple(label for label in metadata if label not in points)

    def _wide_hint(self, layout: TableLayout) -> int:
        """Penalise a wide layout whose row ids repeat, or whose roles contradict the headers."""
        if 2 * len(layout.down.labels) <= self.sheet.height and not layout.down.metadata:
            return -3  # ids that repeat throughout suggest a long table
        if self.points or layout.down.column is None:
            return 0
        # 'Demand' among one side's labels gives a demand to each point of the other side.
        demand = [
            any(fits(label, "demand") for label in side.metadata)
            for side in (layout.facilities, layout.clients)
        ]
        corner = self.sheet.header[layout.down.column]
        square = {*layout.clients.labels.all} == {*layout.facilities.labels.all}
        sites_down = fits(corner, "facility", "supplier") and not square
        penalty = 2 if demand[1] and not demand[0] else 0
        return -penalty - int(sites_down and not layout.transposed)

    def _wide_fit(self, layout: TableLayout) -> float:
        """Score the labels, which may be distances: certain beats none, which beats doubtful."""
        if self.sheet.grid.bare:
            return _BARE_FIT
        if not self._has_column_labels(layout):
            return 0
        if layout.down.column is None:
            return _WIDE_FIT / 2
        return _WIDE_FIT if self._has_row_labels(layout, layout.down.column) else _WIDE_FIT / 4

    def _has_column_labels(self, layout: TableLayout) -> bool:
        sheet, top = self.sheet, layout.across
        if top.generated or not _header_may_be_data(sheet):
            return True
        only_gap = not sheet.header[0] and all(c.numbers == sheet.height for c in sheet.columns)
        coded = layout.down.column is not None and (only_gap or _are_codes(top.labels.all))
        return coded or top.labels.is_count or bool(self._points_among(top))

    def _has_row_labels(self, layout: TableLayout, column: int) -> bool:
        sheet, stats, labels = self.sheet, self.sheet.columns[column], layout.down.labels
        if len(stats.values) < stats.filled:
            return False
        if not stats.numeric or labels.is_count or self._points_among(layout.down):
            return True
        if sheet.headless:
            return False
        lengths = (row.cells[c] for row in sheet.sample for c in layout.lengths)
        only_whole = all(map(str.isdigit, labels.all)) and any("." in cell for cell in lengths)
        header = sheet.header[column]
        return not header or is_id_like(header) or _are_codes(labels.all) or only_whole

    def _may_hold_ids(self, column: int) -> bool:
        header, stats = self.sheet.header[column], self.sheet.columns[column]
        length = stats.numeric and fits(header, "distance")
        return bool(stats.values) and not length and not fits(header, "rank", "lon", "lat")

    def _lengths(self, *ends: int) -> tuple[int, ...]:
        """The columns whose headers best name a distance, or else all that could hold one."""
        sheet = self.sheet
        body = range(sheet.grid.levels, len(sheet.columns))
        free = [c for c in body if c not in ends and sheet.columns[c].numeric]
        ranks = {c: r for c in free if (r := header_rank("distance", sheet.header[c])) is not None}
        if ranks:
            return tuple(c for c in ranks if ranks[c] == min(ranks.values()))
        return tuple(
            c
            for c in free
            if not fits(sheet.header[c], "rank", "demand", "position", "x", "y", *TO_HEADERS)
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
        named = [fits(header, *FROM_HEADERS, *TO_HEADERS) for header in headers]
        counts = [len(sheet.columns[column].values) for column in (client, facility)]
        if self.asked["distance"] or fits(sheet.header[lengths[0]], "distance"):
            # Unique ids need more evidence, or 'id,region,A,cost' would read as a long table.
            joined = self._side("facilities", facility).join
            partner = all(named) or min(counts) == 1 or bool(joined and joined.places)
            return max(counts) < sheet.height or partner or len(sheet.header) == 3
        # With no distance header, both id columns must repeat, and no other may name the rows.
        repeats = min(sheet.columns[c].filled for c in (client, facility)) >= 1.5 * max(counts)
        repeats &= not any(t.words and sheet.is_unique(c) for c, t in enumerate(sheet.columns))
        return (all(named) and counts[0] < sheet.height) or (len(lengths) == 1 and repeats)

    def _long_hint(self, client: int, facility: int) -> int:
        sheet = self.sheet
        first, second = sheet.header[client], sheet.header[facility]
        hint = 2 if fits(first, "client") else 0
        hint += 2 if fits(second, "facility", "supplier") else 0
        hint += fits(first, "origin") + fits(second, "destination")
        hint -= fits(second, "demand", "row number") + fits(first, "demand", "row number")
        demands = [c for c, header in enumerate(sheet.header) if fits(header, "demand")]
        clients = len(sheet.columns[client].values)
        # With no table of clients to join, there cannot be more demands than clients.
        if not self.points and any(len(sheet.columns[c].values) > clients for c in demands):
            hint -= 4 if clients < len(sheet.columns[facility].values) else 0
        return hint


def _is_text(sheet: Sheet, column: int) -> bool:
    return sheet.columns[column].filled > 0 and not sheet.columns[column].numeric


def _is_category(sheet: Sheet, column: int) -> bool:
    """Whether a column such as 'District' holds a few repeated codes, and so is not a site."""
    few = 3 * len(sheet.columns[column].values) <= 2 * sheet.height
    whole = few and all(map(str.isdigit, sheet.columns[column].values))
    return whole and fits(sheet.header[column], "group", "community")


def _is_corner(sheet: Sheet, column: int, left: int | None) -> bool:
    return left is not None and column < left and _is_text(sheet, column)


def _are_codes(labels: list[str]) -> bool:
    """Whether numeric labels look like ids: whole numbers, all with the same 3 or more digits."""
    return all(map(str.isdigit, labels)) and len({*map(len, labels)}) == 1 and len(labels[0]) > 2


def _header_may_be_data(sheet: Sheet) -> bool:
    """Whether the first row has numbers where the others have, and words where they have words."""
    if sheet.headless or sheet.grid.headed or not any(map(is_number, sheet.header)):
        return False
    return all(
        (is_number(header) or is_blank(header))
        if column.numeric or not column.filled
        else bool(header) and not is_known_header(header) and not fits(header, "origin")
        for header, column in zip(sheet.header, sheet.columns, strict=True)
    )


def _with_split_names(sheet: Sheet) -> list[Sheet]:
    """The sheet with ArcGIS's 'Name' column ('Ash - Mill') split in two, if it has one."""
    if "Name" not in sheet.header or not any(fits(header, "origin") for header in sheet.header):
        return []
    column = sheet.header.index("Name")
    if not sheet.sample or any(row.cells[column].count(" - ") != 1 for row in sheet.sample):
        return []

    def rows() -> Iterator[Row]:
        yield Row(0, [*sheet.header[:column], *_SPLIT_HEADERS, *sheet.header[column + 1 :]])
        for number, cells in sheet.rows():
            origin, _, destination = cells[column].partition(" - ")
            yield Row(number, [*cells[:column], origin, destination, *cells[column + 1 :]])

    notes = (*sheet.notes, "the column 'Name' was split at ' - '.")
    grid = Grid(sheet.name, rows, True, sheet.grid.separator, notes=notes, levels=sheet.grid.levels)
    return [Sheet(grid, sheet.decimal)]


def no_layout_error(sheet: Sheet) -> InputError:
    return InputError(
        f"{sheet.name}: no distances were found. A wide table has ids down its side and along its "
        "top. For a long one, name the columns"
        + in_command(
            " (--column client=HEADER --column facility=HEADER --column distance=HEADER).",
            f" {MORE_OPTIONS}.",
        )
    )
