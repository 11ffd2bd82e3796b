"""The view of the cost bound, and each step's place in the paper."""

import pytest

import pmatmed
from pmatmed.explain.scene.build import run_scene
from pmatmed.formats.samples import load_sample
from pmatmed.geo.projection import Projection
from pmatmed.rounding.variants import PAPER_VARIANTS, VARIANTS
from tests.support import judge
from tests.support.documents import FAMILIES, STRANDING, seeded


def scene_of(run):
    return run_scene(run, Projection.of(run.instance))


@pytest.mark.parametrize("variant", PAPER_VARIANTS)
@pytest.mark.parametrize("family", FAMILIES)
def test_the_chain_runs_from_the_lp_to_the_result_within_its_allowances(family, variant):
    docs = [
        doc for seed in range(5) if judge.lp_value(doc := seeded(family, seed, one_radius=True))
    ]
    assert docs
    for doc, epsilon in zip(docs, (0.05, 0.5, 0.1, 0.25, 0.4), strict=False):
        run = pmatmed.solve(pmatmed.Instance.from_dict(doc), variant, epsilon)
        links = scene_of(run)["inside"]["costs"]["links"]
        cost, _ = judge.measure(doc, run.to_dict()["rounded"]["open"])
        assert links[0]["took"] == pytest.approx(1)
        assert links[-1]["took"] == pytest.approx(cost / judge.lp_value(doc))
        assert links[-1]["allowed"] == pytest.approx(run.variant.guarantee.cost)
        assert all(link["took"] <= link["allowed"] * (1 + 1e-6) for link in links if run.guarantee)
        proxy, halves, wholes, routed, result = (link["took"] for link in links[2:])
        assert not run.guarantee or (wholes <= halves + 1e-6 and halves <= proxy + 1e-6)
        assert not run.guarantee or result <= routed + 1e-6


def test_the_payers_on_the_map_add_up_to_each_link():
    run = pmatmed.solve(load_sample("every-hop"))
    links = scene_of(run)["inside"]["costs"]["links"]
    totals = [link["took"] * run.lp.value for link in links]
    totals[5] -= totals[4]  # The detours are drawn alone.
    paid = [sum(float(p["text"].replace(",", "")) for p in link["payers"]) for link in links]
    assert paid == pytest.approx(totals, rel=0.005)


def test_a_link_with_no_route_has_no_figure():
    costs = scene_of(pmatmed.solve(pmatmed.Instance.from_dict(STRANDING)))["inside"]["costs"]
    assert costs["links"][-1]["took"] is None
    assert "No guarantee" in costs["note"]


@pytest.mark.parametrize("variant", VARIANTS)
def test_each_step_says_where_the_paper_has_it_and_ours_never_claim_to_be_there(variant):
    steps = scene_of(pmatmed.solve(load_sample("one-radius"), variant, improve=True))["steps"]
    source = {step["kind"]: step["source"] for step in steps}
    ours = {kind for kind in source if source[kind] == "Not in the paper."}
    assert all(source[kind].startswith("Paper: Section") for kind in source.keys() - ours)
    if variant in PAPER_VARIANTS:
        assert ours == {"lp-bids", "lp-bound", "improved"}
        assert "Lemma 8" in source["half-vertex"]
        assert ("our repair" in source["filter-pick"]) == (variant == "tight")
    else:
        assert source.keys() - ours == {"instance", "lp-open", "lp-serve"}
    checks = [step["check"]["numbers"] for step in steps if step["check"]]
    assert checks
    assert "0 ≤ 0" not in checks
