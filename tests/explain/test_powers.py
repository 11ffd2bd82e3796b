"""What is shown under a power: lengths and equivalent trips, and never a raw cost."""

import json
import re

import pytest

import pmatmed
from pmatmed.export.summary import summarise
from pmatmed.model import edits
from pmatmed.solver.progress import Progress
from pmatmed.tradeoffs.frontier import trace_frontier
from pmatmed.tradeoffs.named_plans import PlanChoices
from pmatmed.tradeoffs.questions.answers import Answers
from pmatmed.tradeoffs.report.page import report_html
from pmatmed.ui.state.workspace import Workspace
from tests.support import judge
from tests.support.documents import sample, solved
from tests.support.scenes import scene_of

HUGE = re.compile(r"\d(,\d{3}){2}|\de\+\d|\d (M|bn)\b")


@pytest.mark.parametrize("variant", ["shrink", "shrink-tight"])
def test_no_cost_is_shown_raw(variant):
    doc = sample(19) | {"version": 3, "power": 8, "unit": "km"}
    run = solved(doc, variant, improve=True, exact=True)
    assert run.lp.value > 1e9
    scene = scene_of(run)
    *_, frontier = trace_frontier(run.instance, Progress())
    choices = PlanChoices(Answers(frontier))
    report = re.sub("(?s)<(script|style).*?</\\1>", "", report_html(choices, *choices.pair()))
    for shown in (json.dumps(scene), summarise(run), repr(run), run.figure().layout.title, report):
        assert not HUGE.search(str(shown))
    cost = judge.measure(doc, run.to_dict()["rounded"]["open"])[0]
    trip = (cost / judge.demands(doc).sum()) ** (1 / 8)
    meter = next(step for step in scene["steps"] if step["kind"] == "rounded")["meters"][-1]
    assert meter["label"].startswith(f"Equivalent trip {trip:.5g} km")
    assert meter["bound"] ** 8 == pytest.approx(run.guarantee.cost)
    assert "d(i, j)⁸" in scene["stages"]["lp"]["code"][0]


def test_a_bar_shows_its_minimum():
    instance = edits.with_minimums(pmatmed.Instance.from_dict(sample(35)), {"Hills": 1})
    bars = {bar["name"]: bar for bar in scene_of(pmatmed.solve(instance))["quotas"]}
    assert bars["Hills"]["minimum"] == {"least": 1, "span": 2}
    assert (bars["Hills"]["words"][-1], "minimum" in bars["Town"]) == ("1, at least 1", False)


def test_the_workspace_sets_the_papers_variant_aside_and_undo_brings_it_back():
    workspace = Workspace(pmatmed.Instance.from_dict(sample(35)))
    workspace.set_variant(workspace.variant.renamed("cost"))
    workspace.change(lambda instance: instance.with_power(2))
    assert workspace.query()["variant"] == "shrink"
    workspace.move_in_history(-1)
    assert (workspace.variant.name, workspace.instance.power) == ("cost", 1)
