"""Each client's hops in the radius proof, and their allowances."""

import numpy as np

from pmatmed.analysis.paper.hops import Leg, direct_leg, legs_of
from pmatmed.figures.overlays import Timeline
from pmatmed.model.arrays import Floats
from pmatmed.model.wording import counted
from pmatmed.player.inside import Hops, Way
from pmatmed.story.paper.inside.allowances import allowances
from pmatmed.story.paper.teller import PaperTeller

_MOST_CLIENTS = 500


def hops(tell: PaperTeller, timeline: Timeline) -> Hops:
    run, radii = tell.run, tell.instance.radii
    own, repaired = run.filtering.cluster_of, run.variant.name == "tight"
    limited = np.flatnonzero((radii > 0) & (radii < np.inf))
    legs = {
        position: [direct_leg(run, position)] if repaired else legs_of(run, position)
        for position in np.unique(own[limited]).tolist()
    }
    onward = np.zeros(len(tell.centres))
    onward[[*legs]] = [sum(leg.length for leg in way) for way in legs.values()]
    stretch = (run.filtering.hop + onward[own])[limited] / radii[limited]
    clients = limited[np.argsort(-stretch, kind="stable")[:_MOST_CLIENTS]]
    positions, way_of = np.unique(own[clients], return_inverse=True)

    def hop(leg: Leg) -> tuple[str, float | None]:
        stops = [*map(tell.client, leg.by_way_of), tell.facility(leg.facility)]
        return " → ".join(stops), _lengths(np.array([leg.length]))[0]

    def way(position: int) -> Way:
        return {
            "centre": int(tell.centres[position]),
            "hops": [*map(hop, legs[position])],
            "allowances": int(repaired and run.balls[position].self_sufficient),
        }

    return {
        "steps": [timeline.first("integral-done"), timeline.first("rounded")] * bool(limited.size),
        "guarantee": run.variant.guarantee.radius,
        "allowances": [
            [
                {"name": name, "parts": parts, "why": why, "since": timeline.first(kind)}
                for name, parts, why, kind in ladder
            ]
            for ladder in allowances(run.variant)
        ],
        "ways": [*map(way, positions.tolist())],
        "clients": clients.tolist(),
        "way": way_of.tolist(),
        "first": _lengths(run.filtering.hop[clients]),
        "trip": _lengths(run.rounded.distance[clients]),
        "tripSince": timeline.first("integral-done"),
        "text": _text(tell, bool(limited.size)),
        "note": _note(tell, len(limited), len(clients)),
    }


def _lengths(values: Floats) -> list[float | None]:
    return [float(f"{value:.7g}") if value < np.inf else None for value in values.tolist()]


def _text(tell: PaperTeller, any_radius: bool) -> str:
    if not any_radius:
        return "No client has a radius above 0, so there is nothing to measure its hops against."
    way = "The proof leads a client to an open facility in hops, measured in its own radius (r)."
    if tell.run.shortcut:
        return f"{way} **These distances break the triangle inequality, so nothing is promised.**"
    return f"{way} The real trip is no longer than the hops together."


def _note(tell: PaperTeller, limited: int, listed: int) -> str:
    unlimited = len(tell.instance.clients) - limited
    notes = [
        "These allowances are from our repair of the paper's section 6, and add up to less than "
        "the factor that the paper states." * (tell.run.variant.name == "tight"),
        f"The list has the {listed:,} clients whose hops are longest for their radius."
        * (listed < limited),
        f"Left out: {counted(unlimited, 'client')} with no radius, or one of 0."
        * bool(unlimited and limited),
    ]
    return " ".join(filter(None, notes))
