"""Addresses, and the copy of a session that the browser keeps, without a browser."""

import json
import random
from urllib.parse import parse_qsl

import pytest

import pmatmed
from benchmarks import datasets
from pmatmed.formats.links import pack, read_link
from pmatmed.formats.samples import load_sample
from pmatmed.lessons.course import built_in_lessons
from pmatmed.ui.bridge.events import apply_to_session
from pmatmed.ui.shell import PAGES
from pmatmed.ui.state import snapshot
from pmatmed.ui.state.session import Session
from tests.support.paths import STORED


def send(session, **event):
    apply_to_session(session, PAGES, {"space": "main", **event})


def opened(page, query):
    send(session := Session(), type="address", page=page, query=query)
    return session


def address(session, page):
    return PAGES[page].address(session, PAGES[page].workspace(session))


def stored(session):
    tokens = {version.name: version.token for version in snapshot.versions(session)}
    return json.loads(json.dumps(snapshot.snapshot(session))), tokens


def state(workspace):
    versions = [(v.instance, v.projection, v.document_id) for v in workspace.history]
    return versions, len(workspace.past), workspace.variant, workspace.step


@pytest.mark.parametrize("page", PAGES)
def test_a_link_of_the_first_release_opens_at_its_step_from_any_pages_address(page):
    text = (STORED / "link-1.txt").read_text().strip()
    query = dict(parse_qsl(text.rpartition("?")[2]))
    (workspace,) = opened(page, query).workspaces.values()
    assert (workspace.instance, workspace.variant, workspace.step) == read_link(query)
    assert (workspace.step, workspace.past) == (query["step"], [])


@pytest.mark.parametrize("seed", range(5))
def test_a_session_comes_back_whole_after_any_events(seed):
    rng, session = random.Random(seed), opened("", {"sample": "us-cities", "own": "choice"})
    for _ in range(20):
        events = [
            {"type": "add", "kind": "facilities", "at": [rng.random(), rng.random()]},
            {"type": "sample", "value": rng.choice(["own-pair", "us-cities"])},
            {"type": "epsilon", "value": rng.uniform(0.1, 0.5)},
            {"type": "step", "step": f"balls.{rng.randrange(9)}"},
            *({"type": kind} for kind in ("undo", "undo", "redo", "clear")),
        ]
        send(session, **rng.choice(events))
    back = snapshot.restore(*stored(session))
    assert state(back.main) == state(session.main)
    assert back.choices == {"": {"own": "choice"}}


def test_what_the_browser_lost_or_damaged_is_reported_and_the_rest_is_kept():
    session = opened("", {"sample": "own-pair"})
    for x in range(3):
        send(session, type="add", kind="facilities", at=[x, 0])
    saved, tokens = stored(session)
    names = [version.name for version in session.main.history]

    shorter = snapshot.restore(saved, {n: t for n, t in tokens.items() if n != names[1]}).main
    assert [version.name for version in shorter.history] == names[2:]
    damaged = snapshot.restore(saved, tokens | {names[2]: "1.x"}).main
    damaged.move_in_history(-1)
    assert (damaged.instance, "damaged" in damaged.notice["text"]) == (session.main.instance, True)
    assert "did not outlast" in snapshot.restore(saved, {}).main.notice["text"]


@pytest.mark.parametrize(
    ("page", "query", "words"),
    [
        ("", {"sample": "nowhere"}, "no sample"),
        ("", {"sample": "own-pair", "variant": "best"}, "Unknown variant"),
        ("", {"sample": "own-pair", "epsilon": "some"}, "must be a number"),
        ("challenge", {"step": "3"}, "like filter.2"),
        ("lessons", {"lesson": "99"}, "no lesson"),
        ("lessons", {"lesson": "own"}, "too large for a link"),
        ("lessons", {"lesson": "own", "own": "1.x"}, "damaged"),
    ],
)
def test_a_bad_address_says_what_is_wrong(page, query, words):
    assert words in PAGES[page].workspace(opened(page, query)).notice["text"]


def test_the_address_of_a_large_instance_tells_others_so_and_still_serves_back():
    session = Session()
    session.main.open(large := pmatmed.Instance.from_dict(datasets.scattered(900, 40, 6)))
    query, document_id = address(session, ""), session.main.document_id
    assert "too large for a link" in opened("", query).main.notice["text"]
    send(session, type="clear")
    send(session, type="address", page="", query=query, document_id=document_id)
    assert session.main.instance is large


def test_a_lesson_of_ones_own_travels_in_the_address_with_its_edits():
    session = Session(notes={"own lesson": built_in_lessons()["6-halves"].source + "\n# mine"})
    send(session, type="lesson", value="own")
    send(session, type="add", space="lesson", kind="facilities", at=[1, 2])
    send(session, type="variant", space="lesson", value="cost")
    other = opened("lessons", address(session, "lessons"))
    assert (other.notes, other.choices) == (session.notes, {"lessons": {}})
    assert other.workspaces["lesson"].query() == session.workspaces["lesson"].query()


def test_a_link_opened_in_a_used_tab_can_be_undone():
    session = opened("", {"sample": "own-pair"})
    send(session, type="address", page="", query={"i": pack(load_sample("one-radius"))})
    send(session, type="undo")
    assert session.main.instance == load_sample("own-pair")


def test_an_edit_or_a_moved_step_meant_for_another_instance_is_not_applied():
    session = Session()
    old = session.main.document_id
    send(session, type="sample", value="own-pair")
    send(session, type="step", step="balls.3", for_document=old)
    send(session, type="delete", kind="facilities", id="Mill", document_id=old)
    assert (session.main.instance, session.main.step) == (load_sample("own-pair"), "instance.0")
    assert "Not changed" in session.main.notice["text"]
