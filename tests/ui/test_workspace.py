"""The app's state and background work, without a browser."""

import os
import time
from dataclasses import replace

import psutil
import pytest

import pmatmed
from benchmarks import datasets
from pmatmed.formats.links import pack
from pmatmed.formats.samples import load_sample
from pmatmed.ui.bridge.events import apply_event
from pmatmed.ui.state import workspace as workspace_module
from pmatmed.ui.state.history import unpacked
from pmatmed.ui.state.outcomes import solve_for_screen
from pmatmed.ui.state.workspace import Workspace
from pmatmed.ui.workers import job
from tests.support import judge
from tests.support.jobs import deaf, pid_of, wait_until_gone

LARGE = pmatmed.Instance.from_dict(datasets.scattered(500, 60, 8))
ALDER = {"kind": "clients", "id": "Alder"}


def settled(workspace):
    outcome = workspace.outcome()
    while workspace.status:
        outcome = workspace.outcome()
    return outcome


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
    def with_no_time(instance, variant, depth, projection, progress, known):
        return solve_for_screen(instance, variant, depth, projection, progress.within(0), known)

    monkeypatch.setattr(workspace_module, "solve_for_screen", with_no_time)
    outcome = settled(Workspace(LARGE))
    assert outcome.run is None
    assert "time limit of 0 seconds" in outcome.scene["steps"][0]["text"]


def test_an_unexpected_error_is_logged_and_not_shown(monkeypatch, caplog):
    monkeypatch.setattr(workspace_module, "solve_for_screen", lambda *_: 1 / 0)
    text = Workspace(load_sample("own-pair").scale_radii(3)).outcome().scene["steps"][0]["text"]
    assert "did not expect" in text
    assert "ZeroDivisionError" in caplog.text


def test_after_a_crash_the_instance_is_intact_and_can_be_solved_again(monkeypatch):
    workspace = Workspace(start := load_sample("own-pair").scale_radii(4))
    with monkeypatch.context() as patch:
        patch.setattr(workspace_module, "solve_for_screen", lambda *_: os._exit(139))
        crashed = workspace.outcome()
    assert "stopped unexpectedly" in crashed.scene["steps"][0]["text"]
    assert crashed.scene["clients"]["id"] == [client.id for client in start.clients]
    apply_event(workspace, crashed.actions[0]["event"])
    assert workspace.outcome().run.instance is start


def test_a_large_instance_is_read_and_edited_in_a_worker():
    workspace = Workspace(unpacked(pack(LARGE)))
    assert workspace.instance == LARGE
    workspace.change(lambda instance: replace(instance, name=str(os.getpid())))
    assert int(workspace.instance.name) != os.getpid()
    apply_event(workspace, {"type": "delete", "kind": "clients", "id": LARGE.clients[0].id})
    assert workspace.instance.clients == LARGE.clients[1:]


@pytest.mark.parametrize("cancelled", [False, True])
def test_the_cause_of_infeasibility_shows_before_the_multiplier(monkeypatch, cancelled, tmp_path):
    allowed = tmp_path / "go on"

    def pausing(*given):
        for outcome in solve_for_screen(*given):
            yield outcome
            while not allowed.exists():
                time.sleep(0.01)

    monkeypatch.setattr(workspace_module, "solve_for_screen", pausing)
    monkeypatch.setattr(job, "SMALL_PAIRS", 0)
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
    allowed.touch()
    apply_event(workspace, settled(workspace).actions[0]["event"])
    assert settled(workspace).run


def test_a_change_of_input_stops_the_old_work():
    workspace = Workspace(load_sample("own-pair"))
    sweep = workspace.jobs.get("sweep", workspace.instance, None, deaf)
    worker = psutil.Process(pid_of(sweep))
    apply_event(workspace, {"type": "scale", "by": 2})
    assert sweep.message == "Cancelled."
    wait_until_gone(worker)
