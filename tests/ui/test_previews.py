"""A preview shows what the release will, with only the parts that are on screen."""

import json
import random

import pytest

from pmatmed import InputError
from pmatmed.formats.samples import load_sample
from pmatmed.rounding.variants import Variant
from pmatmed.solver.progress import Progress
from pmatmed.ui.bridge.events import apply_event
from pmatmed.ui.state.previews import Previewable
from pmatmed.ui.state.workspace import Workspace


def preview(workspace, edit, stage, **parts):
    shown = Previewable(workspace.instance, workspace.variant, workspace.projection, 0)
    (text,) = shown.solve({"edit": edit, "stage": stage, "layers": [], **parts}, Progress())
    return json.loads(text)["scene"]


def shown_in(scene, step):
    return [mark for mark in scene["marks"] if mark["layer"] in step["layers"] + step["spotlight"]]


@pytest.mark.parametrize("variant", ["radius", "shrink"])
@pytest.mark.parametrize("sample", ["own-pair", "lake-villages", "shared-secondary"])
def test_at_every_step_a_preview_draws_what_the_release_does(sample, variant):
    workspace, rng = Workspace(load_sample(sample)), random.Random(0)
    workspace.set_variant(Variant(variant))
    for kind, far in (("move", 0.5), ("rim", 500)):
        client = rng.choice(workspace.instance.clients)
        edit = {"type": kind, "kind": "clients", "id": client.id, "at": [client.x + far, client.y]}
        before = workspace.history
        stages = [stage for stage in workspace.outcome().scene["stages"] if stage != "beyond"]
        previews = {stage: preview(workspace, edit, stage) for stage in stages}
        assert workspace.history == before
        apply_event(workspace, edit)
        released = workspace.outcome().scene
        for at, step in enumerate(released["steps"]):
            scene = previews[step["stage"] if workspace.outcome().run else "instance"]
            assert scene["clients"] == released["clients"] | {"facts": scene["clients"]["facts"]}
            if workspace.outcome().run:
                assert scene["steps"][at] == {k: v for k, v in step.items() if k != "question"}
            assert shown_in(scene, step) == shown_in(released, step)


def test_questions_hovers_and_inside_views_come_only_when_asked_for():
    workspace = Workspace(load_sample("lake-villages"))
    client = workspace.instance.clients[0]
    edit = {"type": "move", "kind": "clients", "id": client.id, "at": [client.x, client.y]}

    def parts(**asked):
        scene = preview(workspace, edit, "filter", **asked)
        return {
            "questions": any("question" in step for step in scene["steps"]),
            "hovers": bool(scene["clients"]["facts"]),
            "inside": "inside" in scene,
            "layers": any(mark["layer"] == "cell" for mark in scene["marks"]),
        }

    assert not any(parts().values())
    assert all(parts(questions=True, hovers=True, inside=True, layers=["cell"]).values())


def test_a_preview_is_only_of_a_drag():
    with pytest.raises(InputError):
        preview(Workspace(load_sample("own-pair")), {"type": "scale", "by": 2}, "lp")
