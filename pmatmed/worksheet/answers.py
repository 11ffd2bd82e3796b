"""Each question's tables, filled from the run, and the working that leads to them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from pmatmed.model.arrays import Floats
from pmatmed.model.wording import figure, listed
from pmatmed.rounding.paper.balls import Balls
from pmatmed.rounding.paper.integral import leader_terms, pair
from pmatmed.rounding.paper.record import PaperRun
from pmatmed.worksheet.candidate_points import Objective, half_choices, whole_choices
from pmatmed.worksheet.cells import NOTHING, number, sum_text

_MOST_LISTED = 4
"""How many points of Q or of R the working lists."""


class AnswerTable(NamedTuple):
    columns: Sequence[str]
    rows: Mapping[str, Sequence[str]]
    """Maps each row's label, which is HTML, to its cells."""


class Answer(NamedTuple):
    tables: list[AnswerTable]
    working: list[str]
    """Lines of HTML."""


def _class_of(sets: Balls) -> str:
    return "s" if sets.self_sufficient else "b"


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
        rows = {
            "LP distance C̄": lp.lp_distance,
            "Unit radius ρ": lp.unit_radius,
            "Cover radius λ": self._run.filtering.cover_radius,
        }
        return Answer(
            [AnswerTable(self._clients, {k: [*map(number, v)] for k, v in rows.items()})], working
        )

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
        rows = {
            "Its centre": [self._clients[j] for j in filtering.centre_of],
            "Turn as a centre": self._of_centres(lambda at: str(at + 1)),
            "Demand a′": self._of_centres(lambda at: number(filtering.demand[at])),
        }
        return Answer([AnswerTable(self._clients, rows)], working)

    def _sets(self) -> Answer:
        balls = self._run.balls
        rows = {
            "Cell F": self._of_centres(lambda at: self._initials(balls[at].cell)),
            "Core F′": self._of_centres(lambda at: self._initials(balls[at].core)),
            "Nearest outside γ": self._of_centres(lambda at: number(balls[at].foreign_distance)),
            "Set G": self._of_centres(lambda at: self._initials(balls[at].guarded)),
            "Class, s or b": self._of_centres(lambda at: _class_of(balls[at])),
            "Ball B, if s": self._of_centres(
                lambda at: (
                    self._initials(balls[at].unit_ball) if balls[at].self_sufficient else NOTHING
                )
            ),
        }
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
        rows = {
            "Primary i<sub>1</sub>": self._of_centres(lambda at: self._sites[half.primary[at]]),
            "Lender σ": self._of_centres(lambda at: self._clients[self._centres[half.lender[at]]]),
            "Secondary i<sub>2</sub>": self._of_centres(lambda at: self._sites[half.secondary[at]]),
        }
        table, working = self._program("T", "Halves ŷ", proxy, sums, half.y)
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
        rows = {
            "Pair S": self._of_centres(lambda at: self._initials(sorted(pair(half, at)))),
            "Half distance Ĉ": self._of_centres(lambda at: number(integral.half_distance[at])),
            "Its leader": self._of_centres(
                lambda at: self._clients[self._centres[integral.leader_of[at]]]
            ),
        }
        table, charges = self._program("H", "Wholes ỹ", proxy, sums, integral.y)
        return Answer([AnswerTable(self._clients, rows), table], [*working, *charges])

    def _result(self) -> Answer:
        instance, lp, rounded = self._instance, self._run.lp, self._run.rounded
        worst = int(rounded.dilation.argmax())
        ratio = f"{number(rounded.distance[worst])}/{number(instance.radii[worst])}"
        rows = {
            "Goes to": [self._sites[site] for site in rounded.facility],
            "Distance": [*map(number, rounded.distance)],
        }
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
            AnswerTable([*totals], {"In all": [*totals.values()]}),
        ]
        return Answer(tables, working)

    def _program(
        self,
        name: str,
        label: str,
        proxy: Objective,
        sums: Mapping[int, list[str]],
        best: Floats,
    ) -> tuple[AnswerTable, list[str]]:
        """The table and working for T or H. `sums` has each facility's terms besides its cost."""
        places = range(len(self._sites))
        rows = {
            f"Charge in {name}": [
                number(proxy.charges[i]) if i in sums else NOTHING for i in places
            ],
            label: [*map(number, best)],
        }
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

    def _of_centres(self, cell: Callable[[int], str]) -> list[str]:
        """A row that has `cell(position)` under each centre, and a dash under other clients."""
        found = {centre: cell(at) for at, centre in enumerate(self._centres)}
        return [found.get(client, NOTHING) for client in range(len(self._clients))]

    def _initials(self, sites: Iterable[int]) -> str:
        return "".join(self._sites[site][0] for site in sites)

    def _opening(self, point: Floats) -> str:
        return "&nbsp;".join(
            ("½" if point[i] < 1 else "") + self._sites[i][0] for i in np.flatnonzero(point)
        )
