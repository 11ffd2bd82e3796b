"""The checked proof: it holds on honest runs, and every check can be made to fail."""

from dataclasses import replace

import numpy as np
import pytest

import pmatmed
from pmatmed.formats.samples import load_sample
from pmatmed.rounding.paper.proof.chain import check_proof
from tests.support import judge
from tests.support.documents import case, result


def changed(run, stage, **fields):
    return replace(run, **{stage: replace(getattr(run, stage), **fields)})


def each_ball(run, **makers):
    balls = [replace(s, **{k: make(s) for k, make in makers.items()}) for s in run.balls]
    return replace(run, balls=tuple(balls))


def everything(run):
    return np.arange(len(run.lp.y))


CORRUPTIONS = {
    "lp-cover": lambda r: changed(r, "lp", y=r.lp.y / 3),
    "lp-matroid": lambda r: changed(r, "lp", y=np.ones_like(r.lp.y)),
    "separated gamma own-ball": lambda r: changed(
        r, "filtering", cover_radius=r.filtering.cover_radius * 9
    ),
    "covered primary-core": lambda r: changed(
        r, "filtering", cover_radius=r.filtering.cover_radius / 99
    ),
    "partition": lambda r: changed(r, "filtering", clusters=[c[:1] for c in r.filtering.clusters]),
    "order cover-order": lambda r: changed(
        r, "filtering", priority=1 / r.filtering.priority, cover_radius=1 / r.filtering.cover_radius
    ),
    "moved-lp move-back cost": lambda r: changed(r, "lp", value=r.lp.value / 1000),
    "disjoint": lambda r: each_ball(r, cell=lambda s: everything(r)),
    "neighbour-core": lambda r: each_ball(r, core=lambda s: everything(r)),
    "nested": lambda r: each_ball(r, guarded=lambda s: np.setdiff1d(s.guarded, s.core[:1])),
    "lp-optimal": lambda r: changed(r, "lp", value=r.lp.value * 1.00001),
    "core-half q-nonempty in-q": lambda r: each_ball(r, core=lambda s: s.core[:0]),
    "rho rho-own": lambda r: each_ball(r, unit_radius=lambda s: s.unit_radius * 99),
    "lender secondary-ball leader-term": lambda r: each_ball(r, foreign_distance=lambda s: 1e-3),
    "proxy-covers prepaid": lambda r: each_ball(
        r, guarded=lambda s: s.guarded[:0], self_sufficient=lambda s: True
    ),
    "proxy-lp": lambda r: each_ball(r, foreign_distance=lambda s: 1e6),
    "half-integral": lambda r: changed(r, "half", vertex=r.half.vertex * 0.9),
    "proxy-min r-nonempty": lambda r: changed(r, "half", y=np.ones_like(r.half.y)),
    "borrowers overlaps": lambda r: changed(r, "half", lender=np.arange(len(r.balls))),
    "leader-order": lambda r: changed(
        r, "integral", half_distance=1.0 + np.isin(range(len(r.balls)), r.integral.leaders)
    ),
    "integral": lambda r: changed(r, "integral", vertex=r.integral.vertex / 2),
    "one-a-pair whole-min": lambda r: changed(r, "integral", y=np.ones_like(r.integral.y)),
    "whole-covers": lambda r: changed(r, "integral", served_by=np.roll(r.integral.served_by, 1)),
    "independent": lambda r: changed(r, "rounded", open=everything(r)),
    "routed": lambda r: changed(r, "rounded", facility=r.rounded.facility[::-1]),
    "routed-cost": lambda r: changed(r, "rounded", cost=r.rounded.cost * 9),
    "hop primary secondary centre-served radius": lambda r: replace(
        r, instance=r.instance.scale_radii(1e-3)
    ),
}
TIGHT_CORRUPTIONS = {
    "tight-served tight-route": lambda r: replace(r, instance=r.instance.scale_radii(1e-3)),
    "tight-term tight-client": lambda r: changed(r, "lp", lp_distance=r.lp.lp_distance / 99),
}
RUNS = {
    "radius": (pmatmed.solve(load_sample("lake-villages")), CORRUPTIONS),
    "tight": (pmatmed.solve(load_sample("one-radius"), "tight"), TIGHT_CORRUPTIONS),
}


@pytest.mark.parametrize(("variant", "keys"), [(v, keys) for v in RUNS for keys in RUNS[v][1]])
def test_a_corrupted_run_fails_the_checks_about_it(variant, keys):
    run, corruptions = RUNS[variant]
    assert all(check.holds for check in run.checks)
    failing = {check.claim.key for check in check_proof(corruptions[keys](run)) if not check.holds}
    assert set(keys.split()) <= failing


def test_every_check_has_a_corruption():
    keys = {check.claim.key for run, _ in RUNS.values() for check in run.proof}
    assert keys == set(" ".join([*CORRUPTIONS, *TIGHT_CORRUPTIONS]).split())


def test_what_an_error_would_have_stopped_is_not_counted():
    run = RUNS["radius"][0]
    guards = {check.claim.key for check in run.proof} - {check.claim.key for check in run.checks}
    assert guards == {"half-integral", "integral", "rho-own"}
    assert len(run.to_dict()["checks"]) == len(run.proof) - 3


def test_a_bound_for_each_client_names_the_tightest():
    doc = case("stretched-radius")
    found = result(doc)
    (check,) = (c for c in found["checks"] if c["formula"] == "d(k, S) ≤ 21·r_k")
    trips = judge.distances(doc)[:, judge.ids(doc).index("f3")]
    worst = int(np.argmax(trips / judge.radii(doc)))
    assert check["client"] == doc["clients"][worst]["id"]
    assert check["lhs"] == pytest.approx(trips[worst])
    assert check["rhs"] == pytest.approx(21 * judge.radii(doc)[worst])
