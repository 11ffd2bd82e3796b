"""The LP's value and its proof on badly scaled instances, judged in exact arithmetic."""

import os
import random
import signal
import threading
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

import pmatmed
from benchmarks import datasets
from pmatmed.analysis.pipeline import add_improved_and_exact
from pmatmed.cli import main
from pmatmed.export.summary import summarise
from pmatmed.formats.instance_json import instance_text
from pmatmed.rounding.algorithm import run_algorithm
from pmatmed.rounding.certificate import certify, refute
from pmatmed.rounding.relaxation import solve_relaxation
from pmatmed.rounding.variants import Variant
from pmatmed.solver import cutting_plane, highs, start
from pmatmed.solver.engine import cutting_plane_engine, reference_engine
from pmatmed.solver.program import LpResult
from pmatmed.solver.progress import Progress
from tests.support import judge
from tests.support.documents import MATROIDS, case, document, scattered, seeded, with_matroid

ENGINES = {"cuts": cutting_plane_engine, "cvxpy": reference_engine}
SEEDS = int(os.environ.get("PMATMED_SEEDS", 3))


def exact_bound(doc, prices, free=False):
    """The Lagrangian bound from the definition, in fractions. `free` leaves out every cost."""
    table, weights = judge.distances(doc), {}
    rows = [*zip(map(Fraction, prices), judge.demands(doc), judge.radii(doc), table, strict=True)]
    for i, (name, cost) in enumerate(zip(judge.ids(doc), judge.costs(doc), strict=True)):
        weights[name] = (0 if free else Fraction(cost)) - sum(
            max(u - (0 if free else Fraction(a) * Fraction(row[i])), 0)
            for u, a, r, row in rows
            if row[i] <= r * (1 + 1e-9) and row[i] < np.inf
        )
    chosen = []
    for name in sorted(weights, key=weights.get):
        if weights[name] < 0 and judge.independent(doc, [*chosen, name]):
            chosen.append(name)
    return float(sum(row[0] for row in rows) + sum(map(weights.get, chosen)))


def fractional_cost(doc, y):
    """What `y` costs when each client takes the nearest facilities first."""
    total = judge.costs(doc) @ y
    clients = zip(judge.demands(doc), judge.radii(doc), judge.distances(doc), strict=True)
    for demand, radius, row in clients:
        missing = 1.0
        for i in np.argsort(row):
            if missing > 1e-7 and y[i]:
                assert row[i] <= radius * (1 + 1e-9)
                total += demand * row[i] * min(missing, y[i])
                missing -= y[i]
        assert missing <= 1e-7
    return total


def points(rng, count):
    return [(rng.uniform(0, 100), rng.uniform(0, 100)) for _ in range(count)]


def near_duplicates(rng):
    spots, jitter = points(rng, rng.randint(3, 12)), rng.choice([1e-14, 1e-11, 1e-8])

    def copies(count):
        return [tuple(c + jitter * rng.random() for c in rng.choice(spots)) for _ in range(count)]

    return document(copies(44), [(*p, rng.choice([0, 0, 20])) for p in copies(24)])


def far_for_never(rng):
    far, share = rng.choice([1e6, 1e9, 1e15, 1e30, 1e99]), rng.choice([0.1, 0.4, 0.7])
    table = [
        [far if rng.random() < share else rng.randint(1, 30) for _ in range(24)] for _ in range(44)
    ]
    sites = [{"cost": rng.choice([0, 5])} for _ in range(24)]
    return document([{}] * 44, sites, metric="matrix", distances=table)


def huge_costs(rng):
    huge, share = rng.choice([1e7, 1e12, 1e40]), rng.choice([0.3, 0.8, 1])
    sites = [(*p, huge if rng.random() < share else rng.uniform(0, 50)) for p in points(rng, 24)]
    return document([(*p, rng.choice([None, None, 80])) for p in points(rng, 44)], sites)


def many_powers(rng):
    span = rng.choice([4, 8, 20])

    def power():
        return 10 ** rng.uniform(-span, span)

    def spots(count):
        return [(x * (size := power()), y * size) for x, y in points(rng, count)]

    clients = [(*p, None, power() * (rng.random() < 0.9)) for p in spots(44)]
    return document(clients, [(*p, power() * rng.randint(0, 1)) for p in spots(24)])


FAMILIES = (near_duplicates, far_for_never, huge_costs, many_powers)


def assert_certified(doc, lp):
    assert lp.certified
    assert fractional_cost(doc, lp.y) == pytest.approx(lp.value, rel=1e-6, abs=0)
    proven = exact_bound(doc, lp.certificate.prices)
    assert lp.value * (1 - 1e-6) <= lp.bound <= proven * (1 + 1e-12)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("variant", ["radius", "cost"])
@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("near-duplicates", 469.0679),
        ("billion-for-unreachable", 423),
        ("huge-costs-1", 936),
        ("huge-costs-2", 10000380.3488),
    ],
)
def test_instances_that_once_went_wrong(name, value, variant, engine):
    instance = pmatmed.Instance.from_dict(case(f"numeric/{name}"))
    run = run_algorithm(instance, Variant(variant), engine=ENGINES[engine]())
    found = add_improved_and_exact(run, Progress(), improved=False, exact=True).to_dict()
    assert [found["lp"]["value"], found["exact"]["cost"]] == pytest.approx([value] * 2, abs=1e-4)
    assert found["lp"]["bound"] == pytest.approx(value, rel=1e-6)
    assert found["exact"]["proven"]
    assert run.shortcut or all(check["holds"] for check in found["checks"])


@pytest.mark.parametrize("seed", range(SEEDS))
@pytest.mark.parametrize("family", FAMILIES)
def test_a_badly_scaled_instance_is_certified_under_any_matroid(family, seed):
    rng = random.Random(seed)
    doc = with_matroid(family(rng), MATROIDS[(seed + FAMILIES.index(family)) % 5], rng)
    instance = pmatmed.Instance.from_dict(doc)
    for engine in ENGINES.values():
        try:
            run = run_algorithm(instance, Variant(rng.choice(["radius", "cost"])), engine=engine())
        except pmatmed.Infeasible as error:
            proof = error.certificate
        else:
            assert_certified(doc, run.lp)
            assert run.shortcut or [c.name for c in run.checks if not c.holds] == []
            continue
        assert exact_bound(doc, proof.prices, free=True) > 0


@pytest.mark.parametrize("seed", range(SEEDS))
@pytest.mark.parametrize("family", FAMILIES)
def test_the_exact_solution_of_a_badly_scaled_instance_is_the_best_pair(family, seed):
    doc = seeded(family, 101 + seed) | {"matroid": {"type": "uniform", "rank": 2}}
    table, costs, radii = judge.distances(doc), judge.costs(doc), judge.radii(doc)
    sets = [[*part] for size in (1, 2) for part in combinations(range(24), size)]
    trips = [table[:, part].min(axis=1) for part in sets]
    best = min(
        costs[part].sum() + judge.demands(doc) @ trip
        for part, trip in zip(sets, trips, strict=True)
        if (trip <= radii).all()
    )
    run = pmatmed.solve(pmatmed.Instance.from_dict(doc), exact=True)
    assert run.lp.bound <= best
    assert run.exact.proven
    assert run.exact.solution.cost == pytest.approx(best, rel=1e-6, abs=0)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_crowd_that_shares_its_cuts_is_certified_too(seed, monkeypatch):
    small = {"_SAMPLE": 30, "_GROUPING_FROM": 1, "_MIN_GROUPS": 6, "_GROUPS_A_FACILITY": 1}
    for name, value in small.items():
        monkeypatch.setattr(start, name, value)
    monkeypatch.setattr(start, "_MOST_PAIRS", [0, 1e9][seed % 2])
    for doc in (
        seeded(scattered, seed, clients=90, facilities=30, kinds=["uniform", "partition"]),
        seeded(FAMILIES[seed % 4], seed) | {"matroid": {"type": "uniform", "rank": 3}},
    ):
        for client in doc["clients"]:
            client["radius"] = client.get("radius") and 2 * client["radius"]
        search = cutting_plane.Benders(instance := pmatmed.Instance.from_dict(doc), Progress())
        assert len(search.master.scale) < len(doc["clients"])
        assert_certified(doc, solve_relaxation(instance, cutting_plane_engine(), Progress()))


@pytest.mark.parametrize("seed", range(10))
def test_any_prices_give_a_true_bound_and_refute_no_feasible_lp(seed):
    doc, rng = seeded(scattered, seed), np.random.default_rng(seed)
    instance, value = pmatmed.Instance.from_dict(doc), judge.lp_value(doc)
    for size in (1, 300, 1e30):
        prices = size * rng.random(len(doc["clients"]))
        bound = certify(instance, prices).bound
        assert bound == pytest.approx(max(0, exact_bound(doc, prices)), rel=1e-9)
        assert value is None or (bound <= value and refute(instance, prices) is None)


def lying(times):
    """An engine whose first answers are a feasible y that is not optimal, with no prices."""
    calls = []

    def lp(instance, progress, known_cost):
        calls.append(known_cost)
        if len(calls) > times:
            return cutting_plane.Benders(instance, progress, known_cost).solve()
        return LpResult(np.array([0.0, 1.0]), np.zeros(2))

    return lp, calls


LOPSIDED = document([(0, 0), (1, 0)], [(0, 0), (9, 0)])


def test_a_gap_is_closed_by_solving_again():
    lp, calls = lying(1)
    engine = replace(cutting_plane_engine(), lp=lp)
    run = run_algorithm(pmatmed.Instance.from_dict(LOPSIDED), Variant(), engine=engine)
    assert (run.lp.value, run.lp.certified, calls) == (1, True, [None, 17])


def test_a_gap_that_stays_is_told_and_nothing_is_claimed(monkeypatch):
    monkeypatch.setattr(cutting_plane, "solve_lp", lying(99)[0])
    instance = pmatmed.Instance.from_dict(LOPSIDED)
    run = run_algorithm(instance, Variant(), engine=cutting_plane_engine())
    found = run.to_dict()
    assert (found["lp"]["value"], found["lp"]["bound"], found["guarantee"]) == (17, 0, None)
    assert [check["name"][:7] for check in found["checks"] if not check["holds"]] == ["Duality"]
    assert "NOT certified" in summarise(run)
    exact = add_improved_and_exact(run, Progress(), improved=False, exact=True, time_limit=0).exact
    assert not exact.proven


def test_infeasibility_is_not_taken_on_the_solvers_word():
    engine = replace(cutting_plane_engine(), lp=lambda *_: LpResult(None, np.ones(2)))
    assert solve_relaxation(pmatmed.Instance.from_dict(LOPSIDED), engine, Progress()).value == 1


def test_a_warning_of_highs_is_an_error():
    model = highs.Model(small_matrix_value=1e-9)
    model.add_columns(np.ones(1), 1)
    too_small = highs.Entries(np.zeros(1, int), np.zeros(1, int), np.full(1, 1e-10))
    with pytest.raises(pmatmed.SolverError, match="add rows"):
        model.add_rows([0], np.inf, too_small)


@pytest.fixture
def ctrl_c_is_heard():
    """A shell starts its background jobs with SIGINT ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_ctrl_c_in_the_exact_search_exits_130(tmp_path, monkeypatch, capsys, ctrl_c_is_heard):
    rng, pressed = np.random.default_rng(0), threading.Event()
    nodes = [{"id": str(node)} for node in range(60)]
    table = rng.integers(10, 20, (60, 60))
    doc = datasets.k_median(nodes, nodes, 6, metric="matrix", distances=table)
    (file := tmp_path / "hard.json").write_text(instance_text(pmatmed.Instance.from_dict(doc)))
    run = highs.Model._run

    def press_ctrl_c_as_the_search_starts(self, seconds):
        if threading.current_thread() is not threading.main_thread() and not pressed.is_set():
            pressed.set()
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        return run(self, seconds)

    monkeypatch.setattr(highs.Model, "_run", press_ctrl_c_as_the_search_starts)
    assert (main(["solve", str(file), "--exact"]), pressed.is_set()) == (130, True)
    assert "HiGHS" not in capsys.readouterr().err
