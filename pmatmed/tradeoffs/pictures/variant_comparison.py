"""Two variants' solutions of one instance, and every guarantee in one chart."""

import numpy as np
import plotly.graph_objects as go

from pmatmed.explain.registry import explainer_for
from pmatmed.explain.scene.build import assemble
from pmatmed.explain.scene.marks import Marks
from pmatmed.explain.scene.trips import are_many, draw_trips
from pmatmed.explain.steps.step import Step
from pmatmed.geo.placement import place_points
from pmatmed.geo.projection import Projection
from pmatmed.model.instance import Instance
from pmatmed.model.shown_costs import cost_name, shown_factor
from pmatmed.model.wording import length
from pmatmed.player.contract import Scene
from pmatmed.rounding.record import Run
from pmatmed.rounding.variants import PAPER_VARIANTS, VARIANTS, Variant
from pmatmed.tradeoffs.pictures.charts import Charts

_BARRIER = 3
"""No efficient algorithm has a smaller radius factor, unless P = NP."""
_LABELS = {
    "tight": (6, "middle right"),
    "shrink-tight": (14, "top right"),
    "uniform": (0, "middle right"),
}
"""For each variant, the point of its curve and the side at which its name avoids the others."""
_TICKS = (0.5, 1, 2, 3, 5, 10, 20, 40)


def difference_map(run: Run, other: Run, projection: Projection) -> Scene:
    """The solution of `run`, with the facilities and trips that `other` does not have marked."""
    instance, own, theirs = run.instance, run.rounded, other.rounded
    marks, served = Marks(place_points(instance, projection)), ~own.stranded
    differs = own.facility != theirs.facility
    if are_many(own):
        draw_trips(marks, own)
    else:
        for layer, chosen in (("assignment", ~differs), ("other-trip", differs)):
            clients = np.flatnonzero(chosen & served)
            marks.add(layer, marks.trips(clients, own.facility[clients]))
    places = marks.placement.facilities[np.setdiff1d(own.open, theirs.open)]
    marks.add("only-here", marks.shapes("capsule", places, places) if len(places) else [])
    marks.add("over", marks.shapes("ring", marks.placement.clients[own.beyond & served]))
    marks.add("stranded", marks.shapes("cross", marks.placement.clients[own.stranded]))
    step = Step("difference", "", "", own.opening(instance), facilities=own.open.tolist())
    scene = assemble(instance, marks, [step])
    for label, solution in (("trip here", own), ("trip on the other map", theirs)):
        trips = [length(d, instance.length_unit) for d in solution.distance.tolist()]
        values = [trip.replace("∞", "no route") for trip in trips]
        scene["clients"]["facts"].append({"label": label, "from": 0, "values": values})
    return scene


class GuaranteeChart(Charts):
    def factors(self, instance: Instance, runs: list[Run]) -> go.Figure:
        """Radius factor against cost factor: what each variant promises, and what `runs` did."""
        up = f"cost factor ({cost_name(instance)} ÷ LP)"
        figure = self._blank("radius factor (worst trip ÷ radius)", up, 470)
        for name in VARIANTS:
            if not (instance.is_extended and name in PAPER_VARIANTS):
                self._add_guarantee(figure, Variant(name), instance.power)
        costs = {run: shown_factor(instance, run.cost_factor(run.rounded)) for run in runs}
        measured: dict[tuple[float, float], list[str]] = {}
        for run in runs:
            point = round(run.rounded.max_dilation, 3), round(costs[run], 3)
            if min(point) > 0 and max(point) < np.inf:
                measured.setdefault(point, []).append(run.variant.label)
        xs, ys = [x for x, _ in measured], [y for _, y in measured]
        ink, grey = self._colour["ink"], self._colour["grey"]
        sides = ["top right", "bottom right"]
        figure.add_scatter(
            x=xs,
            y=ys,
            text=[", ".join(names) for names in measured.values()],
            name="measured on this instance",
            mode="markers+text",
            textposition=sides[: len(ys)] if ys == sorted(ys, reverse=True) else sides[::-1],
            textfont={"color": ink, "size": 13},
            marker={"symbol": "x", "size": 11, "color": ink},
            hovertemplate="%{text}: radius ×%{x}, cost ×%{y}<extra></extra>",
        )
        for run, side in zip(runs, ("start", "end"), strict=False):
            if not run.rounded.max_dilation and 0 < (cost := costs[run]) < np.inf:
                label = {"text": run.variant.label, "textposition": side}
                figure.add_hline(cost, line={"color": ink, "width": 1}, label=label)
        figure.add_vline(_BARRIER, line={"color": grey, "dash": "dot"})
        figure.add_annotation(
            x=np.log10(_BARRIER),
            y=np.log10(25),
            xanchor="right",
            showarrow=False,
            align="right",
            text="unless P = NP, no fast<br>method can promise<br>less than 3",
            font={"color": grey},
        )
        for update, values in ((figure.update_xaxes, xs), (figure.update_yaxes, ys)):
            low, high = min([0.8, *values]) / 1.4, max([50, *values]) * 1.15
            update(type="log", tickvals=_TICKS, range=np.log10([low, high]).tolist())
        return figure

    def _add_guarantee(self, figure: go.Figure, variant: Variant, power: float) -> None:
        colour, symbol, dash = explainer_for(variant).chart_style
        ink, group = self._colour[colour], f"{explainer_for(variant).owner} guarantees"
        usual = variant.epsilons or (variant.epsilon,)
        epsilons = np.geomspace(usual[0], usual[-1], 30 if variant.epsilons else 1).tolist()
        along = [Variant(variant.name, epsilon) for epsilon in epsilons]
        radius, cost = [v.guarantee.radius for v in along], [v.stretch(power) for v in along]
        named, side = _LABELS.get(variant.name, (0, "bottom center"))
        name = f" {variant.name} ".replace("-", "-<br> ")
        figure.add_scatter(
            x=radius,
            y=cost,
            name=group,
            legendgroup=group,
            showlegend=all(trace.name != group for trace in figure.data),
            mode="lines+text" if variant.epsilons else "markers+text",
            line={"color": ink, "dash": dash, "width": 2.5},
            marker={"symbol": symbol, "size": 10, "color": ink},
            text=[name if place == named else "" for place in range(len(epsilons))],
            textposition=side,
            textfont={"color": ink, "size": 13},
            customdata=[f", ε = {e:.2g}" if variant.epsilons else "" for e in epsilons],
            hovertemplate=variant.name
            + "%{customdata}: radius ×%{x:.3g}, cost ×%{y:.3g}<extra></extra>",
        )
