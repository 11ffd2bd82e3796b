"""The steps.toml files refer only to stages, lines, layers and colours that exist."""

import pytest

from pmatmed.explain.registry import explainer_for
from pmatmed.explain.scene.palette import COLOURS
from pmatmed.explain.steps import narrative
from pmatmed.explain.steps.narrative import KINDS, LAYERS, stages_of
from pmatmed.rounding.variants import VARIANTS, Variant


@pytest.mark.parametrize("variant", [*map(Variant, VARIANTS)], ids=VARIANTS)
def test_every_name_in_a_steps_toml_is_defined(variant):
    stages = stages_of(variant)
    assert {kind["stage"] for kind in explainer_for(variant).script["kinds"].values()} <= {*stages}
    for name, stage in stages.items():
        kinds, figure = {k: v for k, v in KINDS.items() if v["stage"] == name}, stage.get("figure")
        for keys in [*kinds.values(), figure or {}]:
            assert all(line < len(stage["code"]) for line in keys.get("lines", ()))
            layers = [n for key in ("layers", "spotlight", "bright") for n in keys.get(key, ())]
            assert {LAYERS[layer]["colour"] for layer in layers} <= {*COLOURS}
        assert (figure or {}).get("step") in [*kinds, None]


def test_a_name_that_is_taken_is_refused():
    with pytest.raises(ValueError, match="reuses a name: cell"):
        narrative._merged("layers", {"cell": {}})
