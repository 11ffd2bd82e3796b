"""The solved picture in the middle of a drag. It is shown, and leaves no trace on the server."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from pmatmed.explain.scene.build import Parts
from pmatmed.geo.projection import Projection
from pmatmed.model import fields
from pmatmed.model.instance import Instance
from pmatmed.rounding.record import Run
from pmatmed.rounding.variants import Variant
from pmatmed.solver.progress import Progress
from pmatmed.ui.state.edit_events import edited
from pmatmed.ui.state.outcomes import solve_for_screen, to_json

Addition = Callable[[Run], Mapping[str, Any]]


class Previewable(NamedTuple):
    """What a canvas shows, from which a worker can solve any position of a drag."""

    instance: Instance
    variant: Variant
    projection: Projection
    revision: int
    scene_parts: Addition | None = None
    """Further fields of the scene, such as a lesson's route."""
    readings: Addition | None = None
    """Texts for the page's elements that have `data-reading`, by that attribute."""

    def solve(self, request: Mapping[str, Any], progress: Progress) -> Iterator[str]:
        """Yield the `Preview` of web/bridge/previews.js, as JSON.

        It uses the same solver as the release will, so the picture cannot jump between the two.
        """
        edit = fields.mapping(request.get("edit"), "edit")
        fields.choice(edit.get("type"), ("move", "rim"), "edit")
        instance, parts = edited(edit, self.projection, self.instance), _parts(request)
        # Remedies and the exact solution wait for the release.
        depth = 1 if parts.stage == "beyond" else 0
        outcomes = solve_for_screen(
            instance, self.variant, depth, self.projection, progress, parts=parts
        )
        outcome = next(outcomes).completed("Let go to see what would help.")
        readings = self.readings(outcome.run) if self.readings and outcome.run else {}
        if self.scene_parts and outcome.run:
            outcome = outcome.extended(to_json(self.scene_parts(outcome.run)))
        rest = to_json({"stage": parts.stage, "readings": readings})
        yield f'{{"scene":{outcome.text},{rest[1:]}'


def _parts(request: Mapping[str, Any]) -> Parts:
    layers = fields.sequence(request.get("layers"), "layers")
    return Parts(
        fields.text(request.get("stage"), "stage"),
        [fields.text(layer, "layers") for layer in layers],
        *(request.get(part) is True for part in ("questions", "hovers", "inside")),
    )
