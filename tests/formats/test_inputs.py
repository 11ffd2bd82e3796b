"""Planners' files give the plan that enumeration gives, or a refusal that helps."""

import json

import pytest

from pmatmed.cli import main
from tests.support.paths import INPUTS
from tests.support.reading import RUNS


@pytest.mark.parametrize(("folder", "run"), RUNS.values(), ids=RUNS)
def test_the_command_gives_the_right_answer(folder, run, capsys, monkeypatch):
    monkeypatch.chdir(INPUTS / folder)
    status = main(["solve", *run["arguments"].split(), "--exact", "--json"])
    out, err = capsys.readouterr()
    assert status == run.get("status", 0), err
    assert [words for words in run.get("says", ()) if words.lower() not in err.lower()] == [], err
    if "cost" in run:
        exact = json.loads(out)["exact"]
        assert exact["cost"] == pytest.approx(run["cost"], rel=0.005), err
        assert sorted(exact["open"]) == run.get("open", sorted(exact["open"])), err
