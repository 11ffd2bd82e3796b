"""Two plans on two maps, as scenes of one step. A colour means the same on both."""

from collections.abc import Sequence
from dataclasses import replace
from html import escape

import numpy as np

from pmatmed.explain.scene.build import assemble
from pmatmed.explain.scene.marks import Marks
from pmatmed.explain.scene.palette import group_colours
from pmatmed.explain.scene.shading import by_change, by_standard, by_trip
from pmatmed.explain.scene.trips import draw_solution
from pmatmed.explain.steps.markup import verbatim
from pmatmed.explain.steps.step import Step
from pmatmed.geo.placement import place_points
from pmatmed.geo.projection import Projection
from pmatmed.model.instance import Instance
from pmatmed.model.wording import counted
from pmatmed.player.contract import Fact, Scene
from pmatmed.rounding.solution import Solution
from pmatmed.tradeoffs.plans import inhabited
from pmatmed.tradeoffs.wording import labels
from pmatmed.tradeoffs.wording.quantities import Amounts
from pmatmed.tradeoffs.wording.sentences import key_figures, worst_loser

_MOST_GROUPS = 12


def plan_maps(
    amounts: Amounts,
    plans: Sequence[tuple[str, Solution]],
    projection: Projection,
    shade_change: bool = False,
) -> list[Scene]:
    """Draw two titled plans. With `shade_change`, the second is shaded by change in trip."""
    instance, (old, new) = amounts.instance, (solution for _, solution in plans)
    placement, people = place_points(instance, projection), inhabited(instance)
    # The shading's key must be in the unit of the sentences beside it.
    rescaled = replace(instance, unit=amounts.unit)
    trips = np.array([old.distance, new.distance]) / amounts.size
    longest = float(trips.max(initial=0, where=np.isfinite(trips) & people))
    shadings = [by_trip(rescaled, row, longest=longest) for row in trips]
    if amounts.within is not None:
        shadings = [by_standard(rescaled, row, amounts.within / amounts.size) for row in trips]
    if shade_change:
        with np.errstate(invalid="ignore"):
            shadings[1] = by_change(
                rescaled, np.where(trips[0] == trips[1], 0, trips[1] - trips[0])
            )
    facts: list[Fact] = [
        {"label": label, "from": 0, "values": [*map(amounts.length, solution.distance)]}
        for label, solution in zip(labels.TRIPS, (old, new), strict=True)
    ]
    scenes: list[Scene] = []
    for (title, solution), shading in zip(plans, shadings, strict=True):
        marks = Marks(placement)
        _draw_plan(marks, amounts, solution)
        if scenes and (loser := worst_loser(instance, old, new)) is not None:
            home = placement.clients[loser]
            marks.add(
                "loser",
                [*marks.shapes("ring", home), marks.label(home, labels.WORST_LOSER, "value")],
            )
        figures = verbatim(key_figures(amounts, solution))
        opened = solution.open.tolist()
        step = Step("map", title, figures, solution.opening(instance), facilities=opened)
        scenes.append(scene := assemble(instance, marks, [step]))
        scene["steps"][0]["shading"] = shading
        scene["clients"]["facts"] += facts
        scene["note"] = scene["note"].replace(*labels.MAP_NOTE)
        beyond = scene["layers"]["beyond"].copy()
        beyond["label"] = labels.BEYOND_RADIUS
        scene["layers"] = scene["layers"] | {"beyond": beyond}
    return scenes


def group_legend(instance: Instance) -> str:
    """The groups' colours as HTML, or "" if the sites are all of one colour."""
    colours = [*group_colours(instance).items()]
    entries = [
        f'<span class="pm-group"><i style="background:{colour}"></i>{escape(name)}</span>'
        for name, colour in colours[:_MOST_GROUPS]
    ]
    if (rest := len(colours) - _MOST_GROUPS) > 0:
        entries.append(f"and {counted(rest, 'other group')}")
    return f'<p class="pm-groups">{" ".join(entries)}</p>' if len(colours) > 1 else ""


def _draw_plan(marks: Marks, amounts: Amounts, solution: Solution) -> None:
    places, routed = marks.placement.clients, ~solution.stranded
    draw_solution(marks, solution, 0, None)
    trips = np.where(inhabited(amounts.instance) & routed, solution.distance, 0)
    if trips[client := int(trips.argmax())]:
        words = marks.label(places[client], amounts.length(trips[client]))
        marks.add("longest", [*marks.trips(client, solution.facility[client], "arrow"), words])
