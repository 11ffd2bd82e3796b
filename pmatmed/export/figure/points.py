"""Clients as dots, and facilities as squares that are filled as far as they are open."""

from typing import Any

import numpy as np

from pmatmed.explain.scene.group_letters import group_label
from pmatmed.export.figure.canvas import CLEAR, Canvas, joined, tint
from pmatmed.export.figure.labels import Label, escaped
from pmatmed.model.arrays import Flags, Floats
from pmatmed.model.wording import amount
from pmatmed.player.contract import PointKind

OPEN, PARTLY_OPEN, CLOSED = "open facility", "partly open facility", "closed facility"
_MOST_HOVERED = 5000
_MOST_NAMED = 45
_MOST_GROUPS = 8
_LINE_MARKER = 1.4
"""Plotly draws the marker 'line-ew' this much longer than its size."""


def shade_areas(canvas: Canvas) -> None:
    """If the step colours clients by their trips, fill their areas and add the legend entries."""
    if not (shading := canvas.moment.step.get("shading")):
        return
    owners = np.repeat(shading["band"], canvas.scene["clients"].get("outlines", 0)).tolist()
    areas = next((m["shapes"] for m in canvas.scene["marks"] if m["layer"] == "area"), ())
    for place in sorted({*shading["band"]} - {-1}):
        band = shading["bands"][place]
        name, colour = band["label"], band["colour"][canvas.dark]
        own = (area[1:] for area, owner in zip(areas, owners, strict=False) if owner == place)
        if rings := [np.reshape(np.array(numbers, float), (-1, 2)) for numbers in own]:
            fill = {"fill": "toself", "fillcolor": tint(colour, 0.88), "line": {"width": 0}}
            canvas.draw(name, **joined(rings), mode="lines", **fill)
        if name[0].isdigit():
            name = f"{shading['title'].replace('Trip', 'trip', 1)}: {name}"
        marker = {"size": 12, "color": colour, "line": {"color": canvas.colour("grey"), "width": 1}}
        canvas.legend(name, 50, switches=band["label"], marker=marker)


def draw_points(canvas: Canvas, ringed: str) -> None:
    """`ringed` is what the algorithm calls the clients that stand for the others."""
    opening, clients = canvas.moment.opening, canvas.places("clients")
    sites = canvas.places("facilities") @ np.array([1, 1j])
    spots = clients @ np.array([1, 1j])
    # Closed sites are dimmed where they are many, or would bury the clients' colours.
    many = canvas.crowded and len(sites) > 60
    faint = (opening == 0) & (many | (np.isin(sites, spots) & ("shading" in canvas.moment.step)))
    on_site = np.isin(spots, sites[~faint])
    _draw_facilities(canvas, faint, faint=True)
    _draw_clients(canvas, ~on_site, ringed, small=False)
    _draw_facilities(canvas, ~faint, faint=False)
    _draw_clients(canvas, on_site, ringed, small=True)
    _legend(canvas, ringed)


def _draw_facilities(canvas: Canvas, chosen: Flags, *, faint: bool) -> None:
    scene, opening, places = canvas.scene, canvas.moment.opening, canvas.places("facilities")
    colours = [*(group["colour"] for group in scene["groups"]), canvas.colour("ungrouped")]
    colour = np.array(colours)[scene["facilities"]["group"]]
    bright = canvas.moment.bright("facilities")
    side = 12 * canvas.size if faint else 20 * max(canvas.size, 0.5)
    for name, state in _states(opening).items():
        looks = zip(colour[chosen & state].tolist(), bright[chosen & state].tolist(), strict=True)
        for own, lit in sorted({*looks}):
            points = chosen & state & (colour == own) & (bright == lit)
            ink = tint(own, (1 if lit else 0.45) * (0.4 if faint else 1))
            inside = CLEAR if faint else ink if name == OPEN else canvas.colour("paper")
            rim = {"color": ink, "width": 1 if faint else 2}
            square = {"symbol": "square", "size": side, "color": inside, "line": rim}
            canvas.dots(name, places[points], square, **_hover(canvas, "facilities", points))
            if name == PARTLY_OPEN:
                # Plotly has no partly filled marker. A short line, as thick as the filling is
                # high and set down on the square's floor, keeps its size at any zoom.
                height = side * opening[points]
                level = {"symbol": "line-ew", "size": side / _LINE_MARKER}
                level |= {"standoff": (side - height) / 2, "line": {"color": ink, "width": height}}
                canvas.dots(name, places[points], level)
    if not faint:
        canvas.keep_clear(places[chosen], side / 2 + 1)
        _name_facilities(canvas, chosen, side / 2)


def _states(opening: Floats) -> dict[str, Flags]:
    return {CLOSED: opening == 0, PARTLY_OPEN: (opening > 0) & (opening < 1), OPEN: opening == 1}


def _name_facilities(canvas: Canvas, chosen: Flags, half: float) -> None:
    scene, moment = canvas.scene, canvas.moment
    places = [*zip(scene["facilities"]["x"], scene["facilities"]["y"], strict=True)]
    sites, opening, bright = scene["facilities"], moment.opening, moment.bright("facilities")
    used, few = opening > 0, len(opening) <= 20
    only_used = bright.sum() > _MOST_NAMED or moment.whole_stage
    named = chosen & (few | (bright & used if only_used else bright))
    if named.sum() > (20 if canvas.crowded else _MOST_NAMED):
        named[:] = False
    for site in np.flatnonzero(named).tolist():
        text, near = sites["id"][site], sites["near"][site]
        if near and used[site] and moment.shows_solution:
            text = f"{text}, {near}" if len(text) <= 8 else near
        if 0 < opening[site] < 1:
            text = f"{text} ({amount(opening[site])})"
        stressed = bool(used[site] and bright[site])
        ink = canvas.colour("ink" if stressed else "grey")
        label = Label(*places[site], text, ink, 8 if stressed else 4, half + 4)
        canvas.labels.append(label._replace(bold=stressed, may_overlap=stressed))
    for site in np.flatnonzero(chosen & (few | used) & (np.array(sites["group"]) >= 0)).tolist():
        if letter := scene["groups"][sites["group"][site]]["letter"]:
            label = Label(*places[site], letter, canvas.colour("grey"), 5, 1.35 * half + 1.5, 10)
            canvas.labels.append(label._replace(bold=True, may_overlap=True, first_side=(1, 1)))


def _draw_clients(canvas: Canvas, chosen: Flags, ringed: str, *, small: bool) -> None:
    """`small` is for clients that lie on a facility, whose filling they must not hide."""
    clients, moment, places = canvas.scene["clients"], canvas.moment, canvas.places("clients")
    demand, ink = np.array(clients["demand"]), canvas.colour("ink")
    uneven = 3.2 + 4.3 * np.sqrt(demand / (demand.max() or 1))
    radius = np.where(small, 2.6, uneven if np.ptp(demand) else np.full(len(demand), 5.5))
    shading, bright = moment.step.get("shading"), moment.bright("clients")
    band = np.array(shading["band"]) if shading else np.full(len(demand), -1)
    filled = (band >= 0) & (np.array(clients.get("outlines", 0)) > 0)
    radius = np.where(filled, 2.6, radius) * canvas.size
    band[filled] = -1
    for place, lit in sorted({*zip(band[chosen].tolist(), bright[chosen].tolist(), strict=True)}):
        points = chosen & (band == place) & (bright == lit)
        strength = 0.3 if not lit else 0.45 if filled.any() else 0.7 if canvas.crowded else 1
        name, colour, size = "client", tint(ink, strength), 2 * radius[points]
        rim: dict[str, Any] = {"color": canvas.colour("paper"), "width": 0 if canvas.crowded else 1}
        if shading and place >= 0:
            own = shading["bands"][place]
            name, colour, size = own["label"], own["colour"][canvas.dark], 1.2 * size + 1.6
            rim = {"color": tint(ink, 0.12 if len(demand) > 1000 else 0.4), "width": 0.6}
        dot = {"size": size.round(1), "color": colour, "opacity": 1, "line": rim}
        canvas.dots(name, places[points], dot, **_hover(canvas, "clients", points))
    outer = np.where(moment.ringed, np.maximum(radius + 3.5 * canvas.size, 5), radius)
    for lit in (False, True):
        points = chosen & moment.ringed & (bright == lit)
        rim = {"color": tint(ink, 1 if lit else 0.55), "width": 1.8}
        ring = {"size": 2 * outer[points], "color": CLEAR, "opacity": 1, "line": rim}
        canvas.dots(ringed, places[points], ring, **_hover(canvas, "clients", points))
    if not canvas.crowded:
        canvas.keep_clear(places[chosen & ~filled], outer[chosen & ~filled])
    _name_clients(canvas, chosen, outer)


def _name_clients(canvas: Canvas, chosen: Flags, outer: Floats) -> None:
    moment, places, ids = canvas.moment, canvas.places("clients"), canvas.scene["clients"]["id"]
    most, bright = 8 if canvas.crowded else _MOST_NAMED, moment.bright("clients")
    named = (bright & (bright.sum() <= most)) | (moment.ringed & (moment.ringed.sum() <= most))
    for client in np.flatnonzero(named & chosen).tolist():
        x, y = places[client].tolist()
        stressed = bool(bright[client] and (moment.ringed[client] or bright.sum() <= 3))
        ink = canvas.colour("ink" if bright[client] else "grey")
        twins = [label for label in canvas.labels if label[:2] == (x, y)]
        # A site and its own client need one name between them.
        if not any(label.text.startswith(ids[client]) for label in twins):
            gap = max([outer[client] + 3, *(label.gap for label in twins)])
            label = Label(x, y, ids[client], ink, 7 if stressed else 3, gap)
            canvas.labels.append(label._replace(bold=stressed, may_overlap=stressed))


def _hover(canvas: Canvas, kind: PointKind, points: Flags) -> dict[str, Any]:
    """A trace's ids and, unless there are very many, the rows of the player's hovers."""
    ids, places = canvas.scene[kind]["id"], np.flatnonzero(points).tolist()
    about: dict[str, Any] = {"customdata": np.array([ids[point] for point in places], object)}
    if len(ids) <= _MOST_HOVERED:
        rows = ([ids[p], *map(": ".join, canvas.moment.facts(kind, p))] for p in places)
        about |= {"hovertext": ["<br>".join(map(escaped, r)) for r in rows], "hoverinfo": "text"}
    return about


def _legend(canvas: Canvas, ringed: str) -> None:
    ink, paper, groups = canvas.colour("ink"), canvas.colour("paper"), canvas.scene["groups"]
    drawn = {trace["legendgroup"] for trace in canvas.traces}
    if "client" in drawn:
        name = "client, sized by demand" if np.ptp(canvas.scene["clients"]["demand"]) else "client"
        canvas.legend(name, 1, switches="client", marker={"size": 10, "color": ink})
    if ringed in drawn:
        ring = {"symbol": "circle-open-dot", "size": 14, "color": ink, "line": {"width": 1.8}}
        canvas.legend(ringed, 2, marker=ring)

    def square(colour: str, inside: str) -> dict[str, Any]:
        rim = {"color": colour, "width": 2}
        return {"symbol": "square", "size": 13, "color": inside, "line": rim}

    colour = canvas.colour("grey" if groups else "ungrouped")
    half = square(colour, paper) | {"gradient": {"type": "vertical", "color": colour}}
    looks = {OPEN: square(colour, colour), PARTLY_OPEN: half, CLOSED: square(colour, paper)}
    for name in (name for name in looks if name in drawn):
        undecided = not canvas.moment.opening.any()
        canvas.legend("facility" if undecided else name, 3, switches=name, marker=looks[name])
    for group in groups if len(groups) <= _MOST_GROUPS else ():
        name = ": ".join(dict.fromkeys(filter(None, (group["letter"], group_label(group["name"])))))
        look = square(group["colour"], group["colour"])
        canvas.legend(name, 4, switches=f"group {group['name']}", marker=look)
