"""Each question's tables, filled from the run, and the working that leads to them."""

from collections.abc import Callable, Iterable, Mapping

import numpy as np

from pmatmed.model.arrays import Floats
from pmatmed.model.wording import figure, listed
from pmatmed.rounding.paper.balls import Balls
from pmatmed.rounding.paper.integral import leader_terms, pair
from pmatmed.rounding.paper.record import PaperRun
from pmatmed.worksheet.candidate_points import Objective, half_choices, whole_choices
from pmatmed.worksheet.cells import NOTHING, number, sum_text
from pmatmed.worksheet.questions import Answer, AnswerTable, CellKind, Row

_MOST_LISTED = 4
"""How many points of Q or of R the working lists."""


def _class_of(sets: Balls) -> str:
    return "s" if sets.self_sufficient else "b"


def _numbers(name: str, label: str, values: Floats) -> Row:
    return Row(name, label, "number", [*map(number, values)])


class Answers:
    def __init__(self, run: PaperRun) -> None:
        self._run, self._instance = run, run.instance
        self._clients = [client.id for client in run.instance.clients]
        self._sites = [facility.id for facility in run.instance.facilities]
        self._centres: list[int] = run.filtering.centres.tolist()
        everyone, space = np.arange(len(self._clients)), run.instance.space
        self._trip = space.block(everyone, np.arange(len(self._sites)))
        self._apart = space.between(everyone, everyone)

    def in_order(self) -> list[Answer]:
        parts = (self._lp, self._filter, self._sets, self._halves, self._wholes, self._result)
        return [part() for part in parts]

    def _lp(self) -> Answer:
        lp, working = self._run.lp, []
        for client, name in enumerate(self._clients):
            own = lp.x.of(client)
            shares = zip(lp.x.amount[own], lp.x.distance[own], lp.x.facility[own], strict=True)
            terms = sum_text(f"{number(x)}×{number(d)} ({self._sites[i]})" for x, d, i in shares)
            working.append(f"{name}: C̄ = {terms} = {number(lp.lp_distance[client])}")
        rows = [
            _numbers("lp-distance", "LP distance C̄", lp.lp_distance),
            _numbers("unit-radius", "Unit radius ρ", lp.unit_radius),
            _numbers("cover-radius", "Cover radius λ", self._run.filtering.cover_radius),
        ]
        return Answer([AnswerTable(self._clients, rows)], working)

    def _filter(self) -> Answer:
        filtering, working = self._run.filtering, []
        for centre, members in zip(self._centres, filtering.clusters, strict=True):
            covered = [
                f"{self._clients[k]} ({number(self._apart[centre, k])} ≤ "
                f"2×{number(filtering.cover_radius[k])})"
                for k in members
                if k != centre
            ]
            working.append(
                f"{self._clients[centre]} has the least λ left, and covers "
                f"{listed(covered, 6) if covered else 'only itself'}."
            )
        row = self._of_centres
        rows = [
            Row("centre", "Its centre", "client", [self._clients[j] for j in filtering.centre_of]),
            row("turn", "Turn as a centre", "number", lambda at: str(at + 1)),
            row("demand", "Demand a′", "number", lambda at: number(filtering.demand[at])),
        ]
        return Answer([AnswerTable(self._clients, rows)], working)

    def _sets(self) -> Answer:
        balls, row = self._run.balls, self._of_centres

        def unit_ball(at: int) -> str:
            return self._initials(balls[at].unit_ball) if balls[at].self_sufficient else NOTHING

        rows = [
            row("cell", "Cell F", "set", lambda at: self._initials(balls[at].cell)),
            row("core", "Core F′", "set", lambda at: self._initials(balls[at].core)),
            row(
                "gamma",
                "Nearest outside γ",
                "number",
                lambda at: number(balls[at].foreign_distance),
            ),
            row("guarded", "Set G", "set", lambda at: self._initials(balls[at].guarded)),
            row("class", "Class, s or b", "class", lambda at: _class_of(balls[at])),
            row("ball", "Ball B, if s", "set", unit_ball),
        ]
        working = [
            f"{self._clients[sets.centre]}: ρ = {number(sets.unit_radius)} "
            f"{'&lt;' if sets.self_sufficient else '&gt;'} γ = {number(sets.foreign_distance)} "
            f"(to {self._sites[sets.foreign]}), so C<sub>{_class_of(sets)}</sub>."
            for sets in balls
            if sets.foreign is not None
        ]
        return Answer([AnswerTable(self._clients, rows)], working)

    def _halves(self) -> Answer:
        run, proxy = self._run, half_choices(self._run)
        half, sums = run.half, {}
        for sets, demand in zip(run.balls, map(number, run.filtering.demand), strict=True):
            gamma = sets.foreign_distance
            saved = [] if sets.self_sufficient else [f"−4×{demand}×{number(gamma)}"]
            for site in sets.guarded.tolist():
                sums[site] = [f"2×{demand}×{number(self._trip[sets.centre, site])}", *saved]
        row, sites, lenders = self._of_centres, self._sites, run.filtering.centres[half.lender]
        rows = [
            row("primary", "Primary i<sub>1</sub>", "facility", lambda at: sites[half.primary[at]]),
            row("lender", "Lender σ", "client", lambda at: self._clients[lenders[at]]),
            row(
                "secondary",
                "Secondary i<sub>2</sub>",
                "facility",
                lambda at: sites[half.secondary[at]],
            ),
        ]
        table, working = self._program("T", _numbers("halves", "Halves ŷ", half.y), proxy, sums)
        return Answer([table, AnswerTable(self._clients, rows)], working)

    def _wholes(self) -> Answer:
        run, proxy = self._run, whole_choices(self._run)
        half, integral, working = run.half, run.integral, []
        for at, centre in enumerate(self._centres):
            lender = self._centres[half.lender[at]]
            hops = (
                self._trip[centre, half.primary[at]],
                self._apart[centre, lender],
                self._trip[lender, half.secondary[at]],
            )
            working.append(f"{self._clients[centre]}: Ĉ = ({sum_text(map(number, hops))})/2")
        paid, saved = leader_terms(self._instance, run.filtering, half, integral.leader_of)
        lengths = (paid - saved).toarray()
        sums = {
            site: [
                f"{'−' if length < 0 else ''}{number(demand)}×{number(abs(length))}"
                for demand, length in zip(run.filtering.demand, lengths[:, site], strict=True)
                if length
            ]
            for site in np.flatnonzero(half.y).tolist()
        }
        row, leaders = self._of_centres, run.filtering.centres[integral.leader_of]
        rows = [
            row("pair", "Pair S", "set", lambda at: self._initials(sorted(pair(half, at)))),
            row(
                "half-distance",
                "Half distance Ĉ",
                "number",
                lambda at: number(integral.half_distance[at]),
            ),
            row("leader", "Its leader", "client", lambda at: self._clients[leaders[at]]),
        ]
        table, charges = self._program("H", _numbers("wholes", "Wholes ỹ", integral.y), proxy, sums)
        return Answer([AnswerTable(self._clients, rows), table], [*working, *charges])

    def _result(self) -> Answer:
        instance, lp, rounded = self._instance, self._run.lp, self._run.rounded
        worst = int(rounded.dilation.argmax())
        ratio = f"{number(rounded.distance[worst])}/{number(instance.radii[worst])}"
        rows = [
            Row("facility", "Goes to", "facility", [self._sites[i] for i in rounded.facility]),
            _numbers("distance", "Distance", rounded.distance),
        ]
        totals = {
            "Cost": number(rounded.cost),
            "The LP's cost": number(lp.value),
            "Worst distance/radius": f"{ratio} ≈ {figure(rounded.max_dilation)}",
        }
        trips = zip(instance.demands, rounded.distance, strict=True)
        paid = [*map(number, instance.costs[rounded.open])]
        verdict = (
            f"It is below the LP's, because the LP keeps every radius and this solution does not: "
            f"see {self._clients[worst]}."
            if rounded.cost < lp.value - 1e-6
            else "It is not below the LP's here, but it may be, because it may break radii."
        )
        working = [
            f"Cost = {sum_text(paid + [f'{number(a)}×{number(d)}' for a, d in trips])}",
            f"The LP's = {number(float(instance.costs @ lp.y))} to open + "
            f"{number(float(instance.demands @ lp.lp_distance))} to travel",
            f"The cost is {figure(self._run.cost_factor(rounded))} times the LP's. {verdict}",
        ]
        tables = [
            AnswerTable(self._clients, rows),
            AnswerTable([*totals], [Row("totals", "In all", "number", [*totals.values()])]),
        ]
        return Answer(tables, working)

    def _program(
        self, name: str, best: Row, proxy: Objective, sums: Mapping[int, list[str]]
    ) -> tuple[AnswerTable, list[str]]:
        """The table and working for T or H. `sums` has each facility's terms besides its cost."""
        places = range(len(self._sites))
        cells = [number(proxy.charges[i]) if i in sums else NOTHING for i in places]
        rows = [Row(f"charge-{name}", f"Charge in {name}", "number", cells), best]
        charges = [
            f"{self._sites[i]}'s charge = {sum_text([number(self._instance.costs[i]), *sums[i]])}"
            for i in sorted(sums)
        ]
        points = [
            f"{number(proxy.value(point))}&nbsp;at&nbsp;{self._opening(point)}"
            for point in proxy.points[:_MOST_LISTED]
        ]
        which = "Every choice" if len(points) == len(proxy.points) else "The cheapest choices"
        constant = f", with the constant {number(proxy.constant)}" if proxy.constant else ""
        working = (
            f"{which}{constant}: <b>{name}&nbsp;=&nbsp;{points[0]}</b>; {'; '.join(points[1:])}."
        )
        return AnswerTable(self._sites, rows), [*charges, working]

    def _of_centres(self, name: str, label: str, kind: CellKind, cell: Callable[[int], str]) -> Row:
        """A row that has `cell(position)` under each centre, and a dash under other clients."""
        found = {centre: cell(at) for at, centre in enumerate(self._centres)}
        return Row(name, label, kind, [found.get(j, NOTHING) for j in range(len(self._clients))])

    def _initials(self, sites: Iterable[int]) -> str:
        return "".join(self._sites[site][0] for site in sites)

    def _opening(self, point: Floats) -> str:
        return "&nbsp;".join(
            ("½" if point[i] < 1 else "") + self._sites[i][0] for i in np.flatnonzero(point)
        )
