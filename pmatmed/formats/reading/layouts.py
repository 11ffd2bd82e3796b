"""A layout, which is one way to read a distance table, and the score that ranks it.

`layout_search.py` lists the layouts, each joined to the points on all of its rows. To support a new
kind of table, add a layout there or an item of evidence to `LayoutScore`.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from pmatmed.formats.headers import fits, header_rank
from pmatmed.formats.reading.ids import Join, Labels
from pmatmed.formats.reading.sheets import Sheet

FROM_HEADERS, TO_HEADERS = ("client", "origin"), ("facility", "supplier", "destination")
"""The kinds of header over a long table's two id columns."""


@dataclass(frozen=True, eq=False)
class Side:
    """The labels by which a distance table names its clients, or its facilities."""

    column: int | None
    """The column of the labels; None if they are in the header row, or absent."""
    labels: Labels
    join: Join | None
    """The join to the point table. None if there is none, so that the labels become the ids."""
    generated: bool = False
    """Whether the table has no labels on this side, so that `labels` are generated numbers."""
    metadata: tuple[str, ...] = ()
    """Labels that are not points, such as 'Demand' or 'Total'."""

    @property
    def by_position(self) -> bool:
        return bool(self.join and self.join.by_position)

    def match(self, ids: Iterable[str]) -> dict[str, int]:
        """Map each label to the index of its point among `ids`."""
        return (
            self.join.places if self.join and self.by_position else Labels(ids).match(self.labels)
        )

    @property
    def coverage(self) -> float:
        return self.join.coverage if self.join else 1.0

    @property
    def exact(self) -> bool:
        return not self.join or self.join.found == len(self.join.ids.names) == len(self.labels)


class LayoutScore(NamedTuple):
    """The evidence for a layout. An earlier item outweighs all later ones."""

    headers_say_long: bool
    share_joined: float
    nothing_left_over: bool
    headers_agree: int
    shape_fits: float
    same_kind_of_id: bool
    not_transposed: bool


@dataclass(frozen=True, eq=False)
class TableLayout:
    sheet: Sheet
    clients: Side
    facilities: Side
    transposed: bool
    """Whether the rows, or in a long table the origins, are the facilities."""
    lengths: tuple[int, ...]
    """In a wide table, all the distance columns. In a long one, the candidates for it."""
    long: bool = False
    hint: int = 0
    """How far the headers support this choice of roles."""
    fit: float = 0
    """How well the table's shape suits this layout, from 0 to 1."""

    @property
    def sides(self) -> dict[str, Side]:
        return {"clients": self.clients, "facilities": self.facilities}

    @property
    def used(self) -> set[int]:
        """The columns that hold labels or distances."""
        columns = (self.clients.column, self.facilities.column, *self.lengths)
        return {column for column in columns if column is not None}

    @property
    def unit(self) -> str:
        """The unit of the distances, if the format, the headers or a row of units state one."""
        sheet = self.sheet
        units = {sheet.unit(column) for column in self.lengths[: 1 if self.long else 50]}
        if not self.long and units == {""} and self.down.column is not None:
            units = {sheet.unit(self.down.column)}
        # One site of a wide table may be called Miles.
        agreed = len(units) == 1 and (self.long or len(self.lengths) > 1)
        return sheet.grid.unit or (units.pop() if agreed else "")

    @property
    def column_labels(self) -> list[str]:
        """The label of each distance column of a wide table."""
        headers = [self.sheet.header[column] for column in self.lengths]
        return self.across.labels.all if self.across.generated else headers

    @property
    def down(self) -> Side:
        return self.facilities if self.transposed else self.clients

    @property
    def across(self) -> Side:
        return self.clients if self.transposed else self.facilities

    @cached_property
    def share_joined(self) -> float:
        # A few ids can match by chance, which must not decide the layout that an error describes.
        share = (
            self.clients.coverage * self.facilities.coverage if self.clients.coverage >= 0.5 else 0
        )
        return 1.0 if self._sites_are_clients else share

    @cached_property
    def score(self) -> LayoutScore:
        ends = [side.column for side in (self.clients, self.facilities) if side.column is not None]
        headers = [self.sheet.header[column] for column in ends]
        exact = self.clients.exact and self.facilities.exact
        return LayoutScore(
            self.long and all(fits(h, *FROM_HEADERS, *TO_HEADERS) for h in headers),
            self.share_joined,
            self._sites_are_clients
            or (exact and not (self.transposed and self._corner_says_clients)),
            self.hint,
            self.fit,
            len({self.sheet.columns[column].words > 0 for column in ends}) < 2,
            not self.transposed,
        )

    @cached_property
    def _sites_are_clients(self) -> bool:
        """Whether the sites are clients too. A missing row is then no reason to transpose."""
        join, sites = self.clients.join, self.facilities
        if not join or sites.join or join.by_position or sites.generated:
            return False
        if self.clients.labels.is_count and sites.labels.is_count:
            return False  # two separate numberings overlap too
        others, everyone = join.ids.names.match(sites.labels), len(join.ids.names)
        covered = {*others.values(), *join.places.values()}
        if len(others) < len(sites.labels) or len(covered) < everyone:
            return False
        return self._corner_says_clients or 3 * min(len(others), join.found) >= 2 * everyone

    @property
    def _corner_says_clients(self) -> bool:
        if self.long or self.down.column is None:
            return False
        corner = self.sheet.header[self.down.column]
        return header_rank("id", corner) == 0 or fits(corner, *FROM_HEADERS)
