"""The fast LP against the paper's LP in cvxpy, on instances too large to list."""

import numpy as np
import pytest

import pmatmed
from benchmarks import datasets
from pmatmed.errors import Stopped
from pmatmed.model.metrics import PointSpace
from pmatmed.rounding.relaxation import solve_relaxation
from pmatmed.solver.engine import cutting_plane_engine, engine_for, reference_engine
from pmatmed.solver.progress import Progress
from tests.support import judge
from tests.support.documents import case, rescaled, result, scattered, seeded, seeds


def value(instance, engine):
    try:
        return solve_relaxation(instance, engine(), Progress()).value
    except pmatmed.Infeasible:
        return None


@pytest.mark.parametrize("seed", seeds(12))
def test_both_methods_find_the_same_optimum(seed):
    doc, rng = seeded(scattered, seed, clients=70, facilities=25), np.random.default_rng(seed)
    spread = [0, 0, 2, 5][seed % 4]
    for client in doc["clients"]:
        client["demand"] *= 10 ** rng.uniform(-spread, spread) * (rng.random() < 0.9)
    for facility in doc["facilities"]:
        facility["cost"] *= 10 ** rng.uniform(-spread, spread)
    instance = pmatmed.Instance.from_dict(doc).scale_radii([0.7, 1, 9][seed % 3])
    expected = value(instance, reference_engine)
    assert value(instance, cutting_plane_engine) == (expected and pytest.approx(expected, rel=1e-6))


def test_the_method_is_picked_by_size():
    assert engine_for(pmatmed.Instance.from_dict(case("own-pair"))).name == "cvxpy"
    large = pmatmed.Instance.from_dict(datasets.scattered(200, 50, 5))
    assert engine_for(large).name == "cutting planes"


def test_a_larger_instance_is_sound_in_any_units():
    doc = datasets.scattered(400, 80, 9)
    found = result(doc)
    judge.assert_sound(doc, found)
    for factor in (1e-6, 1e9):
        assert result(rescaled(doc, factor))["rounded"]["open"] == found["rounded"]["open"]


def test_no_table_of_all_clients_is_ever_built(monkeypatch):
    sizes, table = [], PointSpace._table

    def measured(self, rows, columns):
        sizes.append(len(rows) * len(columns))
        return table(self, rows, columns)

    monkeypatch.setattr(PointSpace, "_table", measured)
    doc = datasets.scattered(6000, 200, 60) | {"radius_rule": {"type": "neighbourhood", "k": 20}}
    assert all(check["holds"] for check in result(doc, improve=True)["checks"])
    assert max(sizes) <= 500_000


def test_work_reports_its_rounds_and_stops_when_asked():
    class Impatient(Progress):
        def tick(self, message=None):
            if self.message.startswith("LP round 1:"):
                self.cancel()
            super().tick(message)

    instance = pmatmed.Instance.from_dict(datasets.scattered(400, 80, 9))
    with pytest.raises(Stopped, match="Cancelled"):
        solve_relaxation(instance, cutting_plane_engine(), Impatient())
    with pytest.raises(Stopped, match="time limit of 0 seconds"):
        solve_relaxation(instance, cutting_plane_engine(), Progress(0))
