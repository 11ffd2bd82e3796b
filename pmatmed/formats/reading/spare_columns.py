"""Warns of the columns that a reading passes over, where one of them may matter."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pmatmed.errors import in_command
from pmatmed.formats.headers import COORDINATES, fits, is_id_like
from pmatmed.formats.networks.planning import NetworkPlan
from pmatmed.formats.numbers import is_missing
from pmatmed.formats.reading.account import Account
from pmatmed.formats.reading.cell_parsers import site_status
from pmatmed.formats.reading.columns import PointTable, counts_rows
from pmatmed.formats.reading.doubts import Answer, Doubt, column_flag, which_column
from pmatmed.formats.reading.layouts import TableLayout
from pmatmed.formats.reading.options import Options
from pmatmed.formats.reading.planning import ReadingPlan
from pmatmed.formats.reading.sheets import Sheet
from pmatmed.model.fields import shown
from pmatmed.model.wording import listed

_LIKE_A_DEMAND = ("demand", "amount", "part")
_NO_DEMAND = ("position", *COORDINATES, "rank", "radius", "capacity", "keep", "node")


@dataclass
class SpareColumns:
    """The columns of one sheet that the plan does not use."""

    plan: ReadingPlan
    sheet: Sheet
    columns: Sequence[int]
    options: Options
    account: Account

    def of_points(self, role: str, table: PointTable) -> None:
        self._warn_of_capacities(self.sheet.titles[column] for column in self._numeric)
        if self.options.features:  # its other numeric columns are more features, and no demands
            self._suggest("clients.demand", self._fitting(*_LIKE_A_DEMAND), "None: each counts 1")
        elif role == "clients" and (table.axes or self.plan.layout or self.plan.network):
            self._suggest_demand(self._numeric)
            self._suggest("clients.radius", self._fitting("radius"), "None")
        if role == "facilities" or "facilities" not in self.plan.tables:
            self._suggest_keep(role, table)
            self._suggest_distances(role)

    def of_distances(self, layout: TableLayout) -> None:
        labels = [self.sheet.titles[column] for column in self._numeric]
        self._warn_of_capacities([*labels, *layout.down.metadata])
        if layout.long:
            used = self.sheet.titles[layout.lengths[0]]
            self._suggest("distances.distance", self._fitting("distance"), used=used)
        if not (self.plan.has("demand") and "clients" in self.plan.tables):
            # Only what has one value for each client can be the demand.
            own = {*self.plan.embedded["clients"].sheet.header}
            of_clients = [c for c in self._numeric if self.sheet.titles[c] in own]
            self._suggest_demand([*self._fitting(*_LIKE_A_DEMAND), *of_clients])
        if not self.plan.has("radius"):
            self._suggest("clients.radius", self._fitting("radius"), "None")
        self._suggest_keep("facilities", self.plan.embedded["facilities"])

    def of_network(self, network: NetworkPlan) -> None:
        used = self.sheet.titles[network.lengths[0]] if network.lengths else ""
        none = "As drawn" if network.has_lines else ""
        self._suggest("distances.distance", self._fitting("distance"), none, used)
        for column in self.columns:
            if fits(title := self.sheet.titles[column], "one way"):
                self.account.warn(
                    self.sheet.name,
                    f"{shown(title)} was not applied: every link runs both ways. One-way streets "
                    "need a router's table of distances.",
                )

    @property
    def _numeric(self) -> list[int]:
        stats = self.sheet.columns
        return [c for c in self.columns if stats[c].numeric and stats[c].numbers]

    def _fitting(self, *keys: str) -> list[int]:
        return [column for column in self._numeric if fits(self.sheet.header[column], *keys)]

    def _warn_of_capacities(self, labels: Iterable[str]) -> None:
        for label in (label for label in labels if fits(label, "capacity")):
            self.account.warn(
                self.sheet.name,
                f"{shown(label)} looks like a capacity, and was not applied. In this model a site "
                "is never full: every client goes to its nearest open one.",
            )

    def _suggest_demand(self, columns: Sequence[int]) -> None:
        """Name the others that could be the demand. If there is none, any quantity could be."""
        header = self.sheet.header
        likely = [column for column in columns if fits(header[column], *_LIKE_A_DEMAND)]
        if not self.plan.has("demand") and "demand" not in self.options.fill:
            likely += [
                column
                for column in columns
                if not (is_id_like(header[column]) or fits(header[column], *_NO_DEMAND))
                and not counts_rows(self.sheet, column)
            ]
        self._suggest("clients.demand", likely, "None: each counts 1")

    def _suggest(self, key: str, columns: Sequence[int], none: str = "", used: str = "") -> None:
        """Warn that `columns` could be the field ROLE.FIELD, unless the user has chosen it."""
        role, name = key.split(".")
        if not columns or self.options.headers(role, name) or (role, name) in self.plan.questions:
            return
        tables = (self.plan.tables.get(role), self.plan.embedded.get(role))
        used = used or next((t.title(name) for t in tables if t and t.title(name)), "")
        titles = [*dict.fromkeys(self.sheet.titles[column] for column in columns)]
        noun = "length" if name == "distance" else name
        others = f"{listed(map(shown, titles), 6)} could be the {noun}"
        self.account.warn(
            self.sheet.name,
            (f"the {noun} is {shown(used)}, but {others} too" if used else others)
            + f"{in_command(f' ({column_flag(name, titles[0])})')}.",
            which_column(key, filter(None, [used, *titles]), used, none),
        )

    def _suggest_keep(self, role: str, table: PointTable) -> None:
        if self.plan.has("keep") or self.options.headers(role, "keep"):
            return
        for column, stats in enumerate(table.sheet.columns):
            title = table.sheet.titles[column]
            answers = {v: site_status(v, title) for v in stats.values if not is_missing(v)}
            if column in table.used or None in answers.values() or not any(answers.values()):
                continue
            if fits(title, "keep") or any(value.lower() == "existing" for value in answers):
                choices = [("Yes", title), ("No", "")]
                self.account.warn(
                    table.sheet.name,
                    f"{shown(title)} looks like it marks sites that stay open, but it was not "
                    "applied." + in_command(f" To keep them: {column_flag('keep', title)}"),
                    Doubt(
                        f"Do the sites that {shown(title)} marks stay open?",
                        [Answer(a, {"columns": {f"{role}.keep": used}}) for a, used in choices],
                        1,
                    ),
                )

    def _suggest_distances(self, role: str) -> None:
        """A table of clients with coordinates may also hold their distances to some sites."""
        sheet, plan = self.sheet, self.plan
        known = (*_LIKE_A_DEMAND, "code", "row number", "capacity")
        unknown = [
            c for c in self._numeric if sheet.header[c] and not fits(sheet.header[c], *known)
        ]
        placed = role == "clients" and plan.tables[role].axes and not sheet.grid.axes
        if not placed or len(unknown) < 2 or plan.layout or plan.network:
            return
        titles = listed(shown(sheet.titles[column]) for column in unknown)
        tell = self.account.warn if unknown == self.columns else self.account.note
        tell(
            sheet.name, in_command(f"if {titles} are distances to sites, say so (--rows clients).")
        )
