"""The app's state and background work, without a browser."""

import threading
from types import SimpleNamespace

import pytest

import pmatmed
from benchmarks import datasets
from pmatmed.analysis import infeasibility
from pmatmed.errors import Stopped
from pmatmed.formats.samples import load_sample
from pmatmed.ui.bridge.events import apply_event
from pmatmed.ui.state import jobs, outcomes
from pmatmed.ui.state.jobs import Job
from pmatmed.ui.state.workspace import Workspace
from tests.support import judge

LARGE = pmatmed.Instance.from_dict(datasets.scattered(500, 60, 8))
ALDER = {"kind": "clients", "id": "Alder"}


def settled(workspace):
    outcome = workspace.outcome()
    while workspace.status:
        outcome = workspace.outcome()
    return outcome


def until_stopped(started):
    def work(progress):
        started.set()
        while True:
            progress.tick("Working")
            threading.Event().wait(0.01)

    return work


def test_stepping_does_not_solve_again():
    workspace = Workspace(load_sample("lake-villages"))
    first = workspace.outcome()
    apply_event(workspace, {"type": "step", "step": "result.0"})
    assert workspace.outcome() is first


def test_one_drag_is_one_undo():
    workspace = Workspace(start := load_sample("lake-villages"))
    for x in range(5):
        apply_event(workspace, ALDER | {"type": "move", "at": [x, 0], "gesture": "g"})
    apply_event(workspace, {"type": "undo"})
    assert workspace.instance is start
    apply_event(workspace, {"type": "redo"})
    assert workspace.instance.clients[0].x == 4


def test_a_refused_edit_keeps_the_instance_and_says_why():
    workspace = Workspace(start := load_sample("lake-villages"))
    apply_event(workspace, ALDER | {"type": "set", "values": {"demand": -2}})
    assert workspace.instance is start
    assert "cannot be negative" in workspace.notice["text"]


def test_on_the_globe_a_click_and_a_rim_land_where_they_were_made():
    workspace = Workspace(load_sample("us-cities"))
    scene = workspace.outcome().scene["clients"]
    first, second = workspace.instance.to_dict()["clients"][:2]
    at = [scene["x"][1], scene["y"][1]]
    apply_event(workspace, {"type": "add", "kind": "clients", "at": at})
    apply_event(workspace, {"type": "rim", "kind": "clients", "id": first["id"], "at": at})
    added = workspace.instance.clients[-1]
    assert (added.x, added.y) == pytest.approx((second["x"], second["y"]), abs=1e-4)
    assert workspace.instance.radii[0] == pytest.approx(
        judge.point_distance("haversine", first, second), rel=1e-3
    )


def test_a_large_instance_is_solved_in_the_background_to_the_same_answer():
    assert settled(Workspace(LARGE)).run.to_dict() == pmatmed.solve(LARGE).to_dict()


def test_at_the_time_limit_there_is_a_message_and_no_solution(monkeypatch):
    monkeypatch.setattr(jobs, "TIME_LIMIT", 0)
    outcome = settled(Workspace(LARGE))
    assert outcome.run is None
    assert "time limit of 0 seconds" in outcome.scene["steps"][0]["text"]


def test_an_unexpected_error_is_logged_and_not_shown(monkeypatch, caplog):
    monkeypatch.setattr(outcomes, "run_diagnosed", lambda *_: 1 / 0)
    text = Workspace(load_sample("own-pair").scale_radii(3)).outcome().scene["steps"][0]["text"]
    assert "did not expect" in text
    assert "ZeroDivisionError" in caplog.text


@pytest.mark.parametrize("cancelled", [False, True])
def test_the_cause_of_infeasibility_shows_before_the_multiplier(monkeypatch, cancelled):
    usual, allowed = infeasibility.least_multiplier, threading.Event()
    monkeypatch.setattr(
        infeasibility, "least_multiplier", lambda *given: allowed.wait(60) and usual(*given)
    )
    monkeypatch.setattr(jobs, "SMALL_PAIRS", 0)
    workspace = Workspace(load_sample("too-few-sites"))
    while (first := workspace.outcome()).scene["steps"][0]["kind"] != "infeasible":
        assert workspace.status
    assert workspace.status
    assert first.actions == []
    if cancelled:
        apply_event(workspace, {"type": "cancel"})
        stopped = workspace.outcome()
        cause = first.scene["steps"][0]["text"].partition(first.placeholder)[0]
        assert stopped.scene["steps"][0]["text"].startswith(f"{cause}The search for a remedy was")
        assert not workspace.status
        apply_event(workspace, stopped.actions[0]["event"])
    allowed.set()
    apply_event(workspace, settled(workspace).actions[0]["event"])
    assert settled(workspace).run


def test_a_change_of_input_stops_the_old_work():
    workspace, started = Workspace(load_sample("own-pair")), threading.Event()
    job = workspace.jobs.get("sweep", workspace.instance, None, until_stopped(started))
    assert started.wait(30)
    apply_event(workspace, {"type": "scale", "by": 2})
    assert job.done(wait=30)
    assert job.message == "Cancelled."


def test_a_job_that_no_one_looks_at_stops_itself(monkeypatch):
    monkeypatch.setattr(jobs, "_ABANDONED_AFTER", 0.05)
    job = Job(until_stopped(threading.Event()), load_sample("own-pair"))
    assert job.done(wait=30)
    assert job.message == "Cancelled."


def test_a_job_goes_on_while_its_user_is_there(monkeypatch):
    clock, started, own = [0], threading.Event(), jobs.Jobs()
    monkeypatch.setattr(jobs, "time", SimpleNamespace(monotonic=lambda: clock[0]))
    job = own.get("solve", load_sample("own-pair"), None, until_stopped(started))
    assert started.wait(30)
    for clock[0] in (60, 120, 180):
        own.renew()
        job._progress.tick()
    clock[0] = 300
    with pytest.raises(Stopped):
        job._progress.tick()


def test_large_jobs_queue_and_small_ones_pass_them(monkeypatch):
    monkeypatch.setitem(jobs._workers, "large", threading.Semaphore(1))
    started, second_started = threading.Event(), threading.Event()
    first = Job(until_stopped(started), LARGE)
    assert started.wait(30)
    second = Job(until_stopped(second_started), LARGE)
    small = Job(lambda _: [1], load_sample("own-pair"))
    assert small.done(wait=30)
    assert (small.results, second_started.is_set()) == ([1], False)
    first.cancel()
    assert second_started.wait(30)
    second.cancel()
