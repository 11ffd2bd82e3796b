"""Each client's hops in the radius proof, and their allowances."""

import numpy as np

from pmatmed.explain.paper.inside.hops.allowances import allowances
from pmatmed.explain.paper.inside.hops.legs import Leg, direct_leg, legs_of
from pmatmed.explain.paper.writer import PaperStepWriter
from pmatmed.explain.scene.overlays import Timeline
from pmatmed.model.wording import counted
from pmatmed.player.inside import Hops, Way

_MOST_CLIENTS = 500


def hops(writer: PaperStepWriter, timeline: Timeline) -> Hops:
    run, radii = writer.run, writer.instance.radii
    own, repaired = run.filtering.cluster_of, run.variant.name == "tight"
    limited = np.flatnonzero((radii > 0) & (radii < np.inf))
    legs = {
        position: [direct_leg(run, position)] if repaired else legs_of(run, position)
        for position in np.unique(own[limited]).tolist()
    }
    onward = np.zeros(len(writer.centres))
    onward[[*legs]] = [sum(leg.length for leg in way) for way in legs.values()]
    stretch = (run.filtering.hop + onward[own])[limited] / radii[limited]
    clients = limited[np.argsort(-stretch, kind="stable")[:_MOST_CLIENTS]]
    positions, way_of = np.unique(own[clients], return_inverse=True)

    def hop(leg: Leg) -> tuple[str, float | None]:
        stops = [*map(writer.client, leg.by_way_of), writer.facility(leg.facility)]
        return " → ".join(stops), _length(leg.length)

    def way(position: int) -> Way:
        return {
            "centre": int(writer.centres[position]),
            "hops": [*map(hop, legs[position])],
            "allowances": int(repaired and run.balls[position].self_sufficient),
        }

    done = timeline.first("integral-done")
    return {
        "steps": [done, timeline.first("rounded")] if limited.size else [],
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
        "first": [*map(_length, run.filtering.hop[clients].tolist())],
        "trip": [*map(_length, run.rounded.distance[clients].tolist())],
        "tripSince": done,
        "text": _text(writer, bool(limited.size)),
        "note": _note(writer, len(limited), len(clients)),
    }


def _length(value: float) -> float | None:
    return float(f"{value:.7g}") if value < np.inf else None


def _text(writer: PaperStepWriter, any_radius: bool) -> str:
    if not any_radius:
        return "No client has a radius above 0, so there is nothing to measure its hops against."
    way = "The proof leads a client to an open facility in hops, measured in its own radius (r)."
    if writer.run.shortcut:
        return f"{way} **These distances break the triangle inequality, so no guarantee holds.**"
    return f"{way} The real trip is no longer than the hops together."


def _note(writer: PaperStepWriter, limited: int, shown: int) -> str:
    notes = []
    if writer.run.variant.name == "tight":
        notes.append(
            "These allowances are from our repair of the paper's section 6, and add up to less "
            "than the factor that the paper states."
        )
    if shown < limited:
        notes.append(f"The list has the {shown:,} clients whose hops are longest for their radius.")
    if limited and (unlimited := len(writer.instance.clients) - limited):
        notes.append(f"Left out: {counted(unlimited, 'client')} with no radius, or one of 0.")
    return " ".join(notes)
