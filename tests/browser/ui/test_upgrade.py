"""What a browser kept under an earlier release still opens, and an open tab outlives an upgrade."""

import json

from playwright.sync_api import expect

from tests.support.paths import STORED

# Recorded from 2a35a74. The visitor finished lesson 1, scored in the challenge, and drew two
# clients. A third was drawn while the server was down, so it is stored only as a pending event.
KEPT = json.loads((STORED / "browser-storage-1.json").read_text())
RESTORE = """(kept) => {
  for (const storage of ["localStorage", "sessionStorage"]) {
    window[storage].clear();
    Object.assign(window[storage], kept[storage]);
  }
  history.replaceState(kept.history, "", kept.url);
}"""


def test_storage_of_version_1_opens_whole(visit, server):
    user = visit()
    user.page.goto(f"{server.url}/_stcore/health")
    user.page.evaluate(RESTORE, KEPT)
    user.reload()
    assert [round(client["x"]) for client in user.document()["clients"]] == [20, 40, 60]
    for remaining in (2, 1):
        user.tool("Undo")
        assert len(user.document()["clients"]) == remaining
    user.go("Challenge")
    expect(user.page.locator(".pm-promise", has_text="Your best")).to_contain_text("0.933×")
    user.go("Lessons")
    expect(user.player).to_contain_text("Course: 1 of 12 done")
    assert user.query()["step"] == "instance.5"


def test_a_lesson_that_gained_tasks_stays_finished_and_its_links_keep_their_stop(visit):
    tasks = ("3 question", "5 question", "6 goal", "10 goal")
    kept = {f"pmatmed/course/6-halves/{task}": "done" for task in tasks}
    visit().page.evaluate("kept => void Object.assign(localStorage, kept)", kept)
    user = visit("lessons?lesson=6&step=half.2")
    expect(user.player).to_contain_text("Course: 1 of 12 done")
    expect(user.panel).to_contain_text("Now walk to a corner")
    user.press("Course:")
    expect(user.page.locator(".pm-score")).to_contain_text("before first tries were counted: 2.")


def test_recent_drawings_of_version_1_open_in_a_new_tab(visit):
    visit().page.evaluate("kept => void Object.assign(localStorage, kept)", KEPT["localStorage"])
    user = visit()
    user.choose("Sample", "Your drawing, 2 points")
    assert [round(client["x"]) for client in user.document()["clients"]] == [20, 40]


def test_an_open_tab_reloads_when_the_server_is_upgraded_and_keeps_its_edit(visit, server):
    user = visit("?sample=own-pair")
    clients = len(user.document()["clients"])
    user.page.context.add_cookies([{"name": "upgraded", "value": "1", "url": server.url}])
    try:
        user.tool("Add clients")
        with user.page.expect_event("load"):
            user.js("wire.forget()")
            user.page.mouse.click(*user.pixel(*user.js("p.view.toPlane(300, 60)")))
        assert len(user.document()["clients"]) == clients + 1
    finally:
        user.page.context.clear_cookies(name="upgraded")
