"""Builds a scene (see player/contract.py): all that the player needs to show every step."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from pmatmed.analysis.infeasibility import Diagnosis
from pmatmed.explain.registry import explainer_for
from pmatmed.explain.scene import exhibits, panels
from pmatmed.explain.scene.circles import draw_circles
from pmatmed.explain.scene.group_letters import group_tags
from pmatmed.explain.scene.marks import Marks, thinned
from pmatmed.explain.scene.matroid import draw_constraint, quotas
from pmatmed.explain.scene.overlays import Timeline, draw_run
from pmatmed.explain.scene.palette import COLOURS, GROUP_COLOURS, MAP_COLOURS, group_colours
from pmatmed.explain.scene.shading import by_trip
from pmatmed.explain.scene.static_overlays import areas_left_out, client_outlines, draw_static
from pmatmed.explain.scene.trips import are_many
from pmatmed.explain.steps.facts import Fact, client_facts, facility_facts
from pmatmed.explain.steps.markup import named
from pmatmed.explain.steps.narrative import (
    GLOSSARY,
    KINDS,
    LAYERS,
    narrate,
    questions_before,
    stages_of,
)
from pmatmed.explain.steps.step import Step
from pmatmed.formats.systems import system_unit
from pmatmed.geo.atlas.place_names import whereabouts
from pmatmed.geo.backdrop import backdrop
from pmatmed.geo.georeference import system_of
from pmatmed.geo.placement import Placement, place_points
from pmatmed.geo.projection import Projection
from pmatmed.model.groups import read_groups
from pmatmed.model.instance import Instance
from pmatmed.model.metrics import EARTH_RADIUS_KM
from pmatmed.model.units import metres_in, symbol
from pmatmed.model.wording import listed
from pmatmed.player import contract
from pmatmed.player.contract import Scene
from pmatmed.rounding.record import Run
from pmatmed.rounding.variants import Variant, default_variant

__all__ = ["Parts", "Scene", "assemble", "infeasible_scene", "run_scene", "unsolved_scene"]

_MOST_LETTERED = 60
_MOST_FOLLOWED = 30_000
"""Beyond this many clients, a hover gives only what the instance says."""


class Parts(NamedTuple):
    """What a scene is to hold. All of it by default; a drag needs only what is on screen."""

    stage: str | None = None
    """If given, only that stage's steps get their words and overlays, besides those in `layers`."""
    layers: Sequence[str] = ()
    questions: bool = True
    hovers: bool = True
    inside: bool = True


_EVERYTHING = Parts()


def run_scene(run: Run, projection: Projection, parts: Parts = _EVERYTHING) -> Scene:
    instance, steps = run.instance, narrate(run)
    timeline, explainer = Timeline(steps), explainer_for(run.variant)
    if all(KINDS[step.kind]["stage"] != parts.stage for step in steps):
        parts = parts._replace(stage=None)
    last_stage_ends = timeline.first("rounded") - 1
    marks = _instance_marks(
        instance, projection, run.rounded.open.tolist(), last_stage_ends, _layers_in(steps, parts)
    )
    draw_run(marks, run, timeline, explainer.draw)
    scene = assemble(instance, marks, steps, run, parts=parts)
    questions = questions_before(run, steps) if parts.questions else [None] * len(steps)
    for step, shown, asked in zip(steps, scene["steps"], questions, strict=True):
        if asked:
            shown["question"] = exhibits.question(asked, marks, instance)
        if step.kind in run.solutions:
            shown["meters"] = panels.meters(run, step.kind)
    _shade_results(scene, run, timeline)
    checks = run.checks if parts.stage in (None, "result") else ()
    scene["checks"] = [panels.inequality(check, instance) for check in checks]
    if parts.inside and (inside := explainer.inside(run, timeline)):
        scene["inside"] = inside
    decided, rings, way = explainer.follow(run, timeline)
    scene["clients"] |= {
        "decided": decided.tolist(),
        "rings": rings,
        "way": [{"kind": h.kind, "to": h.to.tolist(), "since": h.since.tolist()} for h in way],
        "trips": {
            name: np.where(s.stranded, np.array(None), s.facility).tolist()
            for name, s in run.solutions.items()
        },
    }
    return scene


def _layers_in(steps: Sequence[Step], parts: Parts) -> set[str] | None:
    """The overlays to draw, or None for all."""
    kinds = [KINDS[step.kind] for step in steps if KINDS[step.kind]["stage"] == parts.stage]
    usual = {name for kind in kinds for name in (*kind["layers"], *kind.get("spotlight", ()))}
    return {*usual, *parts.layers, "area", "kept"} if parts.stage else None


def _instance_marks(
    instance: Instance,
    projection: Projection,
    opened: Sequence[int] = (),
    final: int = 1,
    layers: set[str] | None = None,
) -> Marks:
    """The radii and the matroid. `opened` and `final` are as in `draw_constraint`."""
    marks = Marks(place_points(instance, projection), layers)
    draw_circles(marks, "radius", instance.radii, instance.length_unit)
    draw_constraint(marks, instance, opened, final)
    return marks


def _shade_results(scene: Scene, run: Run, timeline: Timeline) -> None:
    """Colour clients by trip length, on one scale, if they have areas or get no trip lines."""
    trips = np.array([solution.distance for solution in run.solutions.values()])
    longest = trips.max(initial=0, where=np.isfinite(trips) & (run.instance.demands > 0))
    for name, solution in run.solutions.items():
        if "outlines" in scene["clients"] or are_many(solution):
            shading = by_trip(run.instance, solution.distance, longest or None)
            scene["steps"][timeline.first(name)]["shading"] = shading


def unsolved_scene(
    instance: Instance,
    projection: Projection,
    title: str,
    text: str,
    variant: Variant | None = None,
) -> Scene:
    """The instance alone, with a message in place of the steps."""
    marks = _instance_marks(instance, projection)
    return assemble(instance, marks, [Step("unsolved", title, text)], variant=variant)


def infeasible_scene(instance: Instance, projection: Projection, diagnosis: Diagnosis) -> Scene:
    marks, clients = _instance_marks(instance, projection), np.array(diagnosis.clients, np.intp)
    shapes = marks.balls(thinned(clients), instance.radii[thinned(clients)])
    marks.add("conflict", shapes + marks.shapes("ring", marks.placement.clients[clients]))
    in_the_way = sorted({i for limit in diagnosis.limits for i in limit.members})
    step = Step(
        "infeasible",
        "No solution, not even in fractions",
        f"{diagnosis.cause(instance, named)}\n\n{diagnosis.remedy()}",
        clients=clients.tolist(),
        facilities=in_the_way or None,
        folds=[("Why this is certain", diagnosis.proof())],
    )
    return assemble(instance, marks, [step])


def assemble(
    instance: Instance,
    marks: Marks,
    steps: Sequence[Step],
    run: Run | None = None,
    variant: Variant | None = None,
    parts: Parts = _EVERYTHING,
) -> Scene:
    """The scene of any steps and marks. `variant` chooses the stages if there is no `run`."""
    opening, openings, shown = np.zeros(len(instance.facilities)), [], []
    variant = run.variant if run else variant or default_variant(instance)
    stages = stages_of(variant, instance.power)
    static_layers = draw_static(marks, instance)
    for step in steps:
        before, opening = opening, opening if step.opening is None else step.opening
        opening = np.maximum(opening, instance.kept)
        openings.append(opening)
        worded = parts.stage in (None, KINDS[step.kind]["stage"])
        shown.append(panels.step(step, variant, instance, before, opening, worded))
        shown[-1]["layers"] = [*shown[-1]["layers"], *static_layers]
    client_rows, facility_rows = (
        _hovers(instance, run, Timeline(steps)) if parts.hovers else ([], [])
    )
    ruler, ruler_scale = _ruler(instance, marks.placement)
    return {
        "name": instance.name,
        "note": _note(instance, marks.placement),
        "ruler": ruler,
        "rulerScale": ruler_scale,
        "backdrop": backdrop(instance, marks.placement),
        "unit": instance.length_unit,
        "metric": instance.metric,
        "globe": marks.placement.projection.middle is not None,
        "clients": _clients(marks, instance, client_rows),
        "facilities": _facilities(marks, instance, facility_rows),
        "groups": _groups(group_colours(instance), len(instance.facilities)),
        "quotas": quotas(instance, openings),
        "marks": marks.items,
        "steps": shown,
        "stages": {name: {"label": s["label"], "code": s["code"]} for name, s in stages.items()},
        "glossary": [
            {"symbol": e["symbol"], "name": e["name"], "meaning": e["meaning"]} for e in GLOSSARY
        ],
        "layers": LAYERS | {name: _as_examples(LAYERS[name]) for name in marks.examples},
        "colours": COLOURS | MAP_COLOURS | {"ungrouped": (GROUP_COLOURS[0],) * 2},
    }


def _clients(marks: Marks, instance: Instance, facts: list[contract.Fact]) -> contract.Clients:
    x, y = marks.numbers(marks.placement.clients.T)
    clients: contract.Clients = {
        "id": [client.id for client in instance.clients],
        "x": x,
        "y": y,
        "place": [(client.x, client.y) for client in instance.clients],
        "demand": instance.demands.tolist(),
        "radius": [r if r < np.inf else None for r in instance.radii.tolist()],
        "community": [client.community or "" for client in instance.clients],
        "ball": _own_balls(marks, instance),
        "facts": facts,
    }
    if outlines := client_outlines(instance, marks.placement):
        clients["outlines"] = outlines
    return clients


def _facilities(
    marks: Marks, instance: Instance, facts: list[contract.Fact]
) -> contract.Facilities:
    x, y = marks.numbers(marks.placement.facilities.T)
    group_of = {name: place for place, name in enumerate(group_colours(instance))}
    return {
        "id": [facility.id for facility in instance.facilities],
        "x": x,
        "y": y,
        "place": [(facility.x, facility.y) for facility in instance.facilities],
        "cost": instance.costs.tolist(),
        "keep": instance.kept.tolist(),
        "group": [group_of.get(name or "", -1) for name in read_groups(instance).of.values()],
        "near": whereabouts(instance, instance.facilities),
        "facts": facts,
    }


def _as_examples(layer: contract.Layer) -> contract.Layer:
    return layer | {"label": f"{layer['label']}, a few examples"}


def _groups(colours: dict[str, str], facilities: int) -> list[contract.Group]:
    letters = group_tags([*colours])
    if len(colours) < 2 or facilities > _MOST_LETTERED:
        letters = [""] * len(colours)
    named_colours = zip(colours.items(), letters, strict=True)
    return [{"name": n, "colour": c, "letter": letter} for (n, c), letter in named_colours]


def _own_balls(marks: Marks, instance: Instance) -> list[contract.Shape | None]:
    limited = np.isfinite(instance.radii) & marks.placement.to_scale
    shapes = iter(marks.balls(np.arange(len(limited)), instance.radii))
    return [next(shapes) if has_one else None for has_one in limited]


def _hovers(
    instance: Instance, run: Run | None, timeline: Timeline
) -> tuple[list[contract.Fact], list[contract.Fact]]:
    followed = run if len(instance.clients) <= _MOST_FOLLOWED else None
    of_clients = explainer_for(followed.variant).client_facts(followed) if followed else ()
    of_facilities = explainer_for(run.variant).facility_facts(run) if run else ()
    return (
        _facts(client_facts(instance, followed, of_clients), timeline),
        _facts(facility_facts(instance, run, of_facilities), timeline),
    )


def _facts(facts: Iterable[Fact], timeline: Timeline) -> list[contract.Fact]:
    def shown(fact: Fact) -> contract.Fact:
        label, kind, values, about = fact
        row: contract.Fact = {
            "label": label,
            "from": timeline.first(kind) if kind else 0,
            "values": values,
        }
        if about is not None:
            row["since"] = timeline.each(about.max() + 1, kind)[about].tolist()
        return row

    return [shown(fact) for fact in facts if any(fact.values)]


def _note(instance: Instance, placement: Placement) -> str:
    notes = [instance.credit and f"Data: {instance.credit}"]
    if instance.features:
        notes.append(
            f"The picture shows the first two principal components of {listed(instance.features)}. "
            "Distances are measured in all of them."
        )
    elif placement.estimated:
        notes.append(
            f"{placement.estimated.capitalize()} with no coordinates are placed by a guess from "
            "the table of distances."
        )
    elif placement.approximate:
        notes.append("Laid out from the table of distances, so the picture is approximate.")
    elif not placement.to_scale:
        notes.append("Distances come from a table, so balls have no shape here.")
    if areas_left_out(instance, placement):
        notes.append(
            f"The points' areas are {'too many to be' if placement.grounded else 'not'} drawn."
        )
    return " ".join(filter(None, notes))


def _ruler(instance: Instance, placement: Placement) -> tuple[str | None, float]:
    """The scale bar's unit, or None for no bar, and that unit's length in the picture.

    For a table of lengths the bar has the table's unit, and for a table of times it is in km. If
    the table's unit is unknown there is no bar, since readers would take its unit for the radii's.
    """
    unit = instance.length_unit
    if placement.to_scale:
        return unit, 1.0
    system = system_of(instance) if placement.grounded else None
    if system is None or not (metres_in(unit) or symbol(unit) in ("s", "min", "h")):
        return None, 1.0
    if placement.projection.middle:
        metre = placement.projection.diameter / (2000 * EARTH_RADIUS_KM)
    elif instance.geographic:
        return None, 1.0
    else:
        metre = 1 / system_unit(system)[1]
    return (unit, metre * metres) if (metres := metres_in(unit)) else ("km", metre * 1000)
