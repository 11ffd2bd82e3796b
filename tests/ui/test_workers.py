"""The pool of worker processes: its limits, its order, and its recovery."""

import itertools
import multiprocessing
import os
import sys
import time
from types import SimpleNamespace

import highspy
import numpy as np
import psutil
import pytest

import pmatmed
from benchmarks import datasets
from pmatmed.errors import InputError, Stopped
from pmatmed.formats.samples import load_sample
from pmatmed.ui.workers import child
from pmatmed.ui.workers import job as job_module
from pmatmed.ui.workers import pool as pool_module
from pmatmed.ui.workers.job import WAITING, Job, Lane
from pmatmed.ui.workers.jobs import Jobs
from pmatmed.ui.workers.pool import Pool, lanes_for
from pmatmed.ui.workers.supervisor import Limits
from tests.support.jobs import deaf, pid_of, wait_until_gone

LARGE = pmatmed.Instance.from_dict(datasets.scattered(500, 60, 8))
LIMITS = Limits(seconds=600, megabytes=4000, edit_seconds=600, drag_seconds=600)
METHODS = [m for m in ("forkserver", "spawn") if m in multiprocessing.get_all_start_methods()]


@pytest.fixture(scope="module", params=METHODS)
def pool(request):
    """One worker for edits and drags, and one for long jobs."""
    yield (made := Pool(2, LIMITS, request.param))
    made.close()


@pytest.fixture
def make_pool():
    made = []
    yield (
        lambda workers=2, **limits: (
            made.append(Pool(workers, LIMITS._replace(**limits))) or made[-1]
        )
    )
    for each in made:
        each.close()


def finished(pool, work, **options):
    job = pool.submit(Job(work, **options))
    assert job.done(60)
    return job


def own_pid(_):
    yield os.getpid()


def test_progress_and_partial_results_arrive_and_cancel_stops_highs(pool):
    def market_split(progress):
        """An integer program that HiGHS cannot finish, in one call."""
        rows, highs = np.random.default_rng(0).integers(0, 99, (8, 70)), highspy.Highs()
        highs.silent()
        x = highs.addBinaries(70)
        for row in rows:
            highs.addConstr((row * x).sum() == int(row.sum() // 2))
        yield os.getpid()
        progress.tick("Branching")
        highs.run()

    job = pool.submit(Job(market_split))
    worker = psutil.Process(pid_of(job))
    while job.status != "Branching":
        assert not job.done(0.01)
    job.cancel()
    assert (job.done(), job.message) == (True, "Cancelled.")
    wait_until_gone(worker)


def test_a_killed_worker_costs_one_job_a_message_and_is_replaced(pool):
    lost, other = pool.submit(Job(deaf)), pool.submit(Job(own_pid))
    psutil.Process(pid := pid_of(lost)).kill()
    assert lost.done(60)
    assert "stopped unexpectedly" in lost.message
    assert other.done(60)
    assert (other.error, other.results != [pid]) == (None, True)


def test_a_worker_that_dies_while_idle_costs_nothing(pool):
    (worker := psutil.Process(finished(pool, own_pid).results[0])).kill()
    wait_until_gone(worker)
    assert finished(pool, own_pid).error is None


def test_a_result_refers_to_the_servers_own_instance(pool):
    instance = load_sample("own-pair")
    (run,) = finished(pool, lambda _: [pmatmed.solve(instance)], instance=instance).results
    assert run.instance is instance
    assert run.to_dict() == pmatmed.solve(instance).to_dict()
    assert not run.lp.y.flags.writeable


def test_our_errors_pass_through_and_others_are_logged(pool, caplog):
    refused = finished(pool, lambda _: pmatmed.Instance.from_dict({}), lane=Lane.EDIT)
    assert isinstance(refused.error, InputError)
    assert "did not expect" in finished(pool, lambda _: 1 / 0, lane=Lane.EDIT).message
    assert "ZeroDivisionError" in caplog.text


def test_edits_pass_drags_and_both_pass_a_long_job(pool):
    long, first = pool.submit(Job(deaf)), pool.submit(Job(deaf, lane=Lane.DRAG))
    pid_of(long), pid_of(first)
    drag, edit = (
        pool.submit(Job(lambda _: [time.time()], lane=lane)) for lane in (Lane.DRAG, Lane.EDIT)
    )
    first.cancel()
    assert drag.done(60)
    assert edit.results < drag.results
    assert (edit.error, long.done()) == (None, False)
    long.cancel()


def test_a_tab_never_sees_what_another_left_in_a_worker(pool):
    def count(_):
        child.tab_cache["count"] = child.tab_cache.get("count", 0) + 1
        yield child.tab_cache["count"]

    one, other = object(), object()
    counts = [finished(pool, count, owner=tab, lane=Lane.EDIT).results for tab in (one, one, other)]
    assert counts == [[1], [2], [1]]


def test_the_time_limit_holds_for_work_that_never_ticks(make_pool):
    job = finished(make_pool(seconds=0.2, overrun_seconds=0), deaf)
    assert job.message == "Stopped at the time limit of 0.2 seconds."
    assert len(job.results) == 1


def test_a_slow_drag_is_given_up(make_pool):
    job = finished(make_pool(drag_seconds=0.05), lambda _: [sum(itertools.count())], lane=Lane.DRAG)
    assert "too slow" in job.message


def test_the_memory_limit(make_pool):
    def hoard(progress):
        held = np.ones(50_000_000)
        yield from deaf(held)

    pool = make_pool(megabytes=400)
    assert finished(pool, hoard).message == "Stopped at this server's memory limit of 400 MB."
    assert finished(pool, own_pid).error is None


def test_a_slow_edit_goes_on_as_a_long_job_and_repeats_no_result(make_pool):
    def slow(_):
        yield "cause"
        while not psutil.Process().nice():  # only the lane of edits has the usual priority
            pass
        yield "remedy"

    if sys.platform == "win32" or psutil.Process().nice():
        pytest.skip("the lanes are told apart by their niceness")
    job = finished(make_pool(edit_seconds=0.05), slow, lane=Lane.EDIT)
    assert (job.results, job.lane, job.error) == (["cause", "remedy"], Lane.LONG, None)


def test_neither_one_tab_nor_large_jobs_take_every_worker(make_pool):
    pool, greedy = make_pool(7), object()
    own = [pool.submit(Job(deaf, owner=greedy)) for _ in range(4)]
    assert [job.status == WAITING for job in own] == [False, False, True, True]
    assert finished(pool, own_pid).error is None
    for job in own:
        job.cancel()
    tabs = [greedy, greedy, object(), object()]
    large = [pool.submit(Job(deaf, LARGE, owner=tab)) for tab in tabs]
    pid_of(large[0]), pid_of(large[2])
    assert finished(pool, own_pid).error is None
    assert [job.status == WAITING for job in large] == [False, True, False, True]
    large[0].cancel()
    pid_of(large[1])


def test_a_full_queue_refuses_more(make_pool, monkeypatch):
    monkeypatch.setattr(pool_module, "_MOST_WAITING", 1)
    pool = make_pool()
    assert [pool.submit(Job(deaf)).message[:18] for _ in range(3)] == ["", "", "The server is busy"]


def test_a_job_goes_on_only_while_its_tab_asks_for_it(monkeypatch):
    clock, jobs = [0], Jobs()
    monkeypatch.setattr(job_module, "time", SimpleNamespace(monotonic=lambda: clock[0]))
    worker = psutil.Process(pid_of(job := jobs.get("solve", load_sample("own-pair"), None, deaf)))
    for clock[0] in (60, 120, 180):
        jobs.renew()
        assert job.is_wanted()
    clock[0] = 300
    wait_until_gone(worker)
    assert isinstance(job.error, Stopped)


@pytest.mark.parametrize("workers", range(1, 20))
def test_every_size_of_pool_serves_every_lane(workers):
    lanes = lanes_for(workers)
    assert (len(lanes), {lane for own in lanes for lane in own}) == (max(2, workers), {*Lane})
    assert not any(Lane.LONG in own and len(own) > 1 for own in lanes)
