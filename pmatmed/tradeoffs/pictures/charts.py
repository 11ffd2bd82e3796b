"""The charts of the trade-offs page, as Plotly figures."""

import html
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from pmatmed.explain.scene.marks import thinned
from pmatmed.explain.scene.palette import COLOURS, SERIES
from pmatmed.tradeoffs.changes import Change, distribution, weights

_Rows = Sequence[Mapping[str, Any]]
_SIDES = (
    ("ignoring", "Ignoring radii", "orange", "dash"),
    ("respecting", "Respecting them", "blue", "solid"),
)
_FACTORS = (("factor", "Measured", "blue", "solid"), ("guarantee", "Guarantee", "grey", "dot"))


def _drawable(value: float | None) -> float | None:
    """Replace an infinite value, caused by a missing route, with a gap in the chart."""
    return value if value is not None and np.isfinite(value) else None


def _titled(measure: str, unit: str) -> str:
    named = measure == "distance" and unit
    return f"{measure} ({html.escape(unit, quote=False)})" if named else measure


def _curve_hover(row: Mapping[str, Any], series: str) -> str:
    doubt = "<br>not proven optimal" if series == "exact" and not row["exact_proven"] else ""
    dilation = row.get(f"{series}_dilation") or 0
    return "" if series == "lp" else f"<br>worst dilation {dilation:.3g}{doubt}"


class Charts:
    def __init__(self, dark: bool, cost: str = "cost") -> None:
        """`cost` is what the rows' costs are called."""
        self._cost = cost
        self._colour = {name: pair[dark] for name, pair in COLOURS.items()}

    def curve(self, rows: _Rows, span: Sequence[float], chosen: float) -> go.Figure:
        """Cost against the multiplier. A hollow marker is a solution that stretches a radius."""
        figure = self._blank("multiplier on every radius (smaller is fairer)", self._cost, 400)
        for key, (label, colour, dash, symbol) in SERIES.items():
            costs = [_drawable(row["lp" if key == "lp" else f"{key}_cost"]) for row in rows]
            stretch = [row.get(f"{key}_dilation") or 0 for row in rows]
            if all(cost is None for cost in costs):
                continue
            ink = self._colour[colour]
            figure.add_scatter(
                x=[row["multiplier"] for row in rows],
                y=costs,
                name=label,
                mode={"lp": "lines", "exact": "markers"}.get(key, "lines+markers"),
                opacity=0.35 if key == "lp" else 1,
                line={"color": ink, "dash": dash, "width": 8 if key == "lp" else 2},
                marker={
                    "symbol": [f"{symbol}-open" if d > 1 + 1e-9 else symbol for d in stretch],
                    "size": 11 if key == "exact" else 8,
                    "line": {"color": ink, "width": 1.5},
                },
                text=[_curve_hover(row, key) for row in rows],
                hovertemplate=self._cost + " %{y:,.5~r} at ×%{x:.3g}%{text}",
            )
        margin = (span[-1] - span[0]) * 0.04 or 0.1
        figure.update_xaxes(range=[span[0] - margin, span[-1] + margin])
        figure.add_vline(chosen, line={"color": self._colour["ink"], "width": 1.5}, layer="below")
        return figure

    def distribution(self, change: Change, measure: str, weighted: bool) -> go.Figure:
        who = "demand" if weighted else "clients"
        across = _titled(measure, change.instance.length_unit)
        figure = self._blank(across, f"share of {who} at or below it")
        shares = weights(change.instance.demands, weighted)
        for (_, label, colour, dash), values in zip(_SIDES, change.measure(measure), strict=True):
            x, y = distribution(values, shares)
            # Clients with no route have no finite value, so the line stops short of 100%.
            finite = np.flatnonzero(np.isfinite(x))
            kept = np.union1d(thinned(finite, 1000), finite[-1:])
            line = {"color": self._colour[colour], "dash": dash, "shape": "hv", "width": 2.5}
            figure.add_scatter(
                x=[0, *x[kept]], y=[0, *y[kept]], name=label, mode="lines", line=line
            )
        if measure == "dilation":
            line = {"color": self._colour["grey"], "dash": "dot"}
            figure.add_vline(1, line=line, annotation_text="radius")
        return figure.update_yaxes(tickformat=".0%")

    def communities(self, rows: _Rows, measure: str, unit: str = "") -> go.Figure:
        figure = self._blank("", f"mean {_titled(measure, unit)}; the whisker is the worst")
        names, grey = [row["community"] for row in rows], self._colour["grey"]
        for side, label, colour, dash in _SIDES:
            means = [row[f"mean_{side}"] for row in rows]
            above = [_drawable(row[f"worst_{side}"] - row[f"mean_{side}"]) for row in rows]
            whisker = {"array": above, "arrayminus": [0] * len(rows), "symmetric": False}
            self._bars(figure, names, means, label, colour, dash != "solid")
            figure.data[-1].update(error_y=whisker | {"color": grey}, textposition="none")
        return figure

    def factor(self, rows: _Rows, factor: str) -> go.Figure:
        """A measured factor beside its guarantee, for each variant or along ε."""
        along_epsilon = all(row["variant"] == "tight" for row in rows) and len(rows) > 1
        figure = self._blank(
            "ε" if along_epsilon else "", f"{self._cost if factor == 'cost' else factor} factor"
        )
        names = [row["epsilon" if along_epsilon else "variant"] for row in rows]
        for key, label, colour, dash in _FACTORS:
            values = [row[f"{factor}_{key}"] for row in rows]
            if along_epsilon:
                line = {"color": self._colour[colour], "dash": dash}
                figure.add_scatter(x=names, y=[*map(_drawable, values)], name=label, line=line)
            else:
                self._bars(figure, names, values, label, colour, key == "guarantee")
        return figure.update_yaxes(rangemode="tozero")

    def savings(self, rows: _Rows) -> go.Figure:
        figure = self._blank("", f"{self._cost} saved by one more unit of capacity")
        for key in ("lp", "improved"):
            label, colour, *_ = SERIES[key]
            savings = [row[f"{key}_saving"] for row in rows]
            self._bars(figure, [row["group"] for row in rows], savings, label, colour, key == "lp")
        return figure

    def _bars(
        self,
        figure: go.Figure,
        names: Sequence[str],
        values: Sequence[Any],
        label: str,
        colour: str,
        hatched: bool,
    ) -> None:
        pattern = {"shape": "/" if hatched else "", "solidity": 0.6}
        figure.add_bar(
            x=[html.escape(name, quote=False) for name in names],
            y=[*map(_drawable, values)],
            name=label,
            marker={"color": self._colour[colour], "pattern": pattern},
            texttemplate="%{y:,.3~r}",
            textposition="outside",
            cliponaxis=False,
        )
        figure.update_xaxes(type="category")

    def _blank(self, x: str, y: str, height: int = 320) -> go.Figure:
        text = {"size": 14, "color": self._colour["ink"]}

        def axis(title: str) -> dict[str, Any]:
            return {"title": {"text": title, "font": text}, "tickfont": text, "fixedrange": True}

        legend = {"orientation": "h", "yref": "container", "yanchor": "top", "y": 1, "font": text}
        margin = {"l": 10, "r": 10, "t": 30, "b": 10}
        figure = go.Figure(layout={"xaxis": axis(x), "yaxis": axis(y), "height": height})
        # With dragging on, a finger on the chart could not scroll the page.
        return figure.update_layout(legend=legend, margin=margin, showlegend=True, dragmode=False)
