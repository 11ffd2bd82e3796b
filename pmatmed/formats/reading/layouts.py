"""One way to read a table of distances, and the evidence for it.

`candidates.py` lists the ways, each joined to the points on all of its rows, and `Merit` says which
is best. A new kind of table needs a new candidate, or new evidence, and nothing else.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from pmatmed.formats.headers import fits, sureness
from pmatmed.formats.reading.ids import Join, Names
from pmatmed.formats.reading.sheets import Sheet

FIRST_END, SECOND_END = ("client", "origin"), ("facility", "supplier", "destination")
"""The kinds of header that a long table's two columns of ids have."""


@dataclass(frozen=True, eq=False)
class Side:
    """Where the table names the clients, or the facilities."""

    column: int | None
    """None: along the header, or nowhere."""
    labels: Names
    join: Join | None
    """None where there is no table of these points, so that the labels are their ids."""
    invented: bool = False
    """Whether the table has no labels here, and these only count its rows or columns."""
    margin: tuple[str, ...] = ()
    """Labels that are not points, such as 'Demand' or 'Total'."""

    @property
    def worth(self) -> float:
        return self.join.worth if self.join else 1.0

    @property
    def exact(self) -> bool:
        return not self.join or self.join.found == len(self.join.ids.names) == len(self.labels)


class Merit(NamedTuple):
    """The evidence for a layout. An earlier item outweighs all later ones."""

    headers_say_long: bool
    share_joined: float
    nothing_left_over: bool
    headers_agree: int
    shape_fits: float
    same_kind_of_id: bool
    not_turned: bool


@dataclass(frozen=True, eq=False)
class TableLayout:
    sheet: Sheet
    clients: Side
    facilities: Side
    turned: bool
    """Whether the rows, or in a long table the origins, are the facilities."""
    lengths: tuple[int, ...]
    """Wide: the columns of the points across. Long: those that could be the length."""
    long: bool = False
    hint: int = 0
    fit: float = 0

    @property
    def down(self) -> Side:
        return self.facilities if self.turned else self.clients

    @property
    def across(self) -> Side:
        return self.clients if self.turned else self.facilities

    @cached_property
    def share_joined(self) -> float:
        # A few ids join by chance, and should not choose the layout that a refusal describes.
        share = self.clients.worth * self.facilities.worth if self.clients.worth >= 0.5 else 0
        return 1.0 if self._among_the_clients else share

    @cached_property
    def merit(self) -> Merit:
        ends = [side.column for side in (self.clients, self.facilities) if side.column is not None]
        headers = [self.sheet.header[column] for column in ends]
        exact = self.clients.exact and self.facilities.exact
        return Merit(
            self.long and all(fits(h, *FIRST_END, *SECOND_END) for h in headers),
            self.share_joined,
            self._among_the_clients or (exact and not (self.turned and self._corner_says_clients)),
            self.hint,
            self.fit,
            len({self.sheet.columns[column].words > 0 for column in ends}) < 2,
            not self.turned,
        )

    @cached_property
    def _among_the_clients(self) -> bool:
        """Whether both sides name most clients. A missing row is then no reason to turn it."""
        join, sites = self.clients.join, self.facilities
        if not join or sites.join or join.by_position or sites.invented:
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
        return sureness("id", corner) == 0 or fits(corner, *FIRST_END)
