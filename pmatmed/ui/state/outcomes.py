"""Solving for display: every result, infeasibility and failure included, becomes a scene."""

import json
import secrets
import threading
from collections import OrderedDict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from pmatmed.analysis.infeasibility import DiagnosedInfeasible
from pmatmed.analysis.local_fixes import LOOKING, LocalFixes, local_fixes
from pmatmed.analysis.pipeline import add_improved_and_exact, run_diagnosed
from pmatmed.errors import InputError
from pmatmed.explain.scene.build import Parts, Scene, infeasible_scene, run_scene, unsolved_scene
from pmatmed.explain.steps.markup import named, verbatim
from pmatmed.geo.projection import Projection
from pmatmed.model.instance import Instance
from pmatmed.model.wording import at_least, counted, figure
from pmatmed.rounding.record import Run
from pmatmed.rounding.variants import Variant, default_variant
from pmatmed.solver.progress import Progress

EXACT_SECONDS = 15
_CACHE_SIZE = 32


def new_revision() -> int:
    """A number for a scene, so that the browser is sent each once. Any process may make one."""
    return secrets.randbits(52)


def to_json(value: object) -> str:
    return json.dumps(value, separators=(",", ":"), check_circular=False)


@dataclass(frozen=True, eq=False)
class Outcome:
    text: str
    """The scene as JSON, which the server passes on without reading it."""
    run: Run | None = None
    actions: list[dict[str, Any]] = field(default_factory=list)
    """Buttons to offer: a label, the kind of step that shows it, and the event that it sends."""
    placeholder: str = ""
    """A sentence in the scene's only step, which the next outcome will replace."""
    revision: int = field(default_factory=new_revision)

    @property
    def scene(self) -> Scene:
        scene: Scene = json.loads(self.text)
        return scene

    def extended(self, parts: str) -> "Outcome":
        """This outcome with the fields of the JSON object `parts` added to its scene."""
        return Outcome(f"{self.text[:-1]},{parts[1:]}", self.run)

    def completed(self, sentence: str, **changes: Any) -> "Outcome":
        """This outcome with `sentence` in place of its placeholder, and with `changes`."""
        if not self.placeholder:
            return self
        step = (scene := self.scene)["steps"][0]
        # Take the last match, since users' names come earlier and may hold the same words.
        before, _, after = step["text"].rpartition(self.placeholder)
        step["text"] = before + sentence + after
        return Outcome(to_json(scene), **changes)


def action(label: str, at: str, **event: Any) -> dict[str, Any]:
    return {"label": label, "at": at, "event": event}


def solve_for_screen(
    instance: Instance,
    variant: Variant,
    depth: int,
    projection: Projection,
    progress: Progress,
    known: Run | None = None,
    parts: Parts | None = None,
) -> Iterator[Outcome]:
    """Yield one or more outcomes, each more complete than the last.

    `depth` is 0 for the rounding alone, 1 with the improved solution, 2 with the exact one too.
    A `known` run of the same instance and variant is extended instead of solved again.
    """
    if not (instance.clients and instance.facilities):
        missing = "clients" if not instance.clients else "a facility"
        text = (
            f"Add {missing}: pick a tool at the left edge of the canvas, and click. As soon as "
            "there is a client and a facility, every change is solved at once."
        )
        yield unsolved(instance, projection, "Draw an instance", text, variant)
        return
    try:
        run = known or run_diagnosed(instance, variant, progress)
    except DiagnosedInfeasible as error:
        yield from _infeasible(error, projection, progress)
    except InputError as error:
        text = verbatim(str(error))
        scene = unsolved_scene(instance, projection, "This variant does not apply", text)
        usual = default_variant(instance).name
        mend = action(f"Use the variant {usual}", "unsolved", type="variant", value=usual)
        yield Outcome(to_json(scene), actions=[mend])
    else:
        run = add_improved_and_exact(
            run, progress, improved=depth > 0, exact=depth > 1, time_limit=EXACT_SECONDS
        )
        label = f"Find the exact solution (up to {figure(EXACT_SECONDS)} s)"
        further = [action(label, "improved", type="step", step="beyond.1")] if depth == 1 else []
        yield Outcome(to_json(run_scene(run, projection, parts or Parts())), run, further)


def _infeasible(
    error: DiagnosedInfeasible, projection: Projection, progress: Progress
) -> Iterator[Outcome]:
    """Yield the cause, then the radius multiplier, then the local fixes, as each is found."""
    instance, diagnosis = error.instance, error.diagnosis
    scene = infeasible_scene(instance, projection, diagnosis)
    yield (outcome := Outcome(to_json(scene), placeholder=diagnosis.remedy()))

    scaled, remedies = error.with_remedy(progress).diagnosis, []
    if (factor := scaled.multiplier) is not None:
        label = f"Multiply every radius by {at_least(factor)}"
        remedies = [action(label, "infeasible", type="scale", by=float(at_least(factor)))]
    text = f"{scaled.remedy()} {LOOKING}"
    yield (outcome := outcome.completed(text, actions=remedies, placeholder=LOOKING))

    fixes = local_fixes(instance, diagnosis, progress)
    actions = [*remedies, *_local_actions(instance, fixes)]
    yield outcome.completed(fixes.words(instance, named), actions=actions)


def _local_actions(instance: Instance, fixes: LocalFixes) -> Iterator[dict[str, Any]]:
    if fixes.radius:
        client, radius = instance.clients[fixes.radius.client].id, at_least(fixes.radius.radius)
        edit = {"kind": "clients", "id": client, "values": {"radius": float(radius)}}
        yield action(f"Give {client} the radius {radius}", "infeasible", type="set", **edit)
    if fixes.capacity:
        (kind, name, size, _), by = fixes.capacity
        label = {
            "total": f"Allow {counted(size + by, 'facility')} in all",
            "group": f"Allow {size + by:,} in {name}",
            "slot": f"Add {counted(by, 'slot')} like {name}",
        }
        yield action(label[kind], "infeasible", type="raise", kind=kind, name=name, by=by)
    if fixes.minimum:
        name, to = fixes.minimum.minimum.name, fixes.minimum.to
        words = f"Ask for at least {to:,} in {name}" if to else f"Drop the minimum of {name}"
        yield action(words, "infeasible", type="minimum", name=name, to=to)


def interrupted(outcome: Outcome) -> Outcome:
    """The outcome to show if solving stopped after `outcome`. It offers to solve again."""
    again = action("Solve again", outcome.scene["steps"][0]["kind"], type="retry")
    text = "The search for a remedy was stopped."
    return outcome.completed(text, actions=[*outcome.actions, again])


def unsolved(
    instance: Instance, projection: Projection, title: str, text: str, variant: Variant
) -> Outcome:
    return Outcome(to_json(unsolved_scene(instance, projection, title, text, variant)))


class OutcomeCache:
    """A least-recently-used cache that all tabs share, since a class opens one link together."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._outcomes: OrderedDict[Any, Outcome] = OrderedDict()

    def get(self, key: Any) -> Outcome | None:
        with self._lock:
            if key in self._outcomes:
                self._outcomes.move_to_end(key)
            return self._outcomes.get(key)

    def put(self, key: Any, outcome: Outcome) -> Outcome:
        with self._lock:
            self._outcomes[key] = outcome
            if len(self._outcomes) > _CACHE_SIZE:
                self._outcomes.popitem(last=False)
        return outcome
