"""Exports a plan for a spreadsheet or a GIS. Lengths are in the instance's own unit."""

import json
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from pmatmed.geo.atlas.place_names import whereabouts
from pmatmed.geo.georeference import degrees_of, system_of
from pmatmed.model.instance import Instance, coordinates
from pmatmed.model.points import Client, Facility
from pmatmed.rounding.solution import Solution

Row = dict[str, Any]


def trip_rows(instance: Instance, solution: Solution, compared: Solution) -> list[Row]:
    """List each client with its site and trip, in `solution` and in the `compared` plan."""

    def trip(plan: Solution, j: int, prefix: str) -> Row:
        lost = math.isinf(length := float(plan.distance[j]))
        site = None if lost else instance.facilities[plan.facility[j]].id
        return {f"{prefix}facility": site, f"{prefix}distance": _finite(length)}

    return [
        {"client": client.id, "community": client.community, "demand": client.demand}
        | {"radius": _finite(instance.radii[j])}
        | trip(solution, j, "")
        | trip(compared, j, "plan_a_")
        | {"unit": instance.length_unit}
        for j, client in enumerate(instance.clients)
    ]


def site_rows(instance: Instance, solution: Solution) -> list[Row]:
    """List each open site with the demand that it serves."""
    sites, served = [instance.facilities[i] for i in solution.open], ~solution.stranded
    count = len(instance.facilities)
    load = np.bincount(solution.facility[served], instance.demands[served], count)[solution.open]
    return [
        {"facility": site.id, "near": near.removeprefix("near "), "x": site.x, "y": site.y}
        | {"group": site.group, "kept": site.keep, "cost": site.cost, "demand": float(demand)}
        for site, near, demand in zip(sites, whereabouts(instance, sites), load, strict=True)
    ]


def plan_geojson(instance: Instance, solution: Solution, compared: Solution) -> str:
    """Write the open sites, then the clients. A point with no position has no geometry."""
    sites = [instance.facilities[i] for i in solution.open]
    features = [
        *_features(instance, "site", sites, site_rows(instance, solution)),
        *_features(instance, "client", instance.clients, trip_rows(instance, solution, compared)),
    ]
    document: Row = {"type": "FeatureCollection", "features": features}
    if system_of(instance) is None:
        document["note"] = "Coordinates are the instance's own, not longitude and latitude."
    return json.dumps(document, allow_nan=False)


def _features(
    instance: Instance, role: str, points: Sequence[Client | Facility], rows: list[Row]
) -> list[Row]:
    spots = degrees_of(instance, points) if system_of(instance) else coordinates(points)
    features = []
    for point, spot, row in zip(points, spots.tolist(), rows, strict=True):
        geometry: Row | None = {"type": "Point", "coordinates": spot}
        if point.shape and not instance.crs:
            geometry = point.shape.geojson()
        elif math.isnan(spot[0]):
            geometry = None
        properties = {"role": role} | row
        features.append({"type": "Feature", "geometry": geometry, "properties": properties})
    return features


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
