"""Numeric columns as coordinates, and the options for a power and minimums."""

import json

import numpy as np
import pandas as pd
import pytest

import pmatmed
from pmatmed import InputError
from pmatmed.cli import main
from tests.support import judge
from tests.support.scenes import scene_of

NAMES = ["age", "balance", "duration"]
PEOPLE = pd.DataFrame(
    np.random.default_rng(0).normal([40, 0, 200], [10, 3000, 90], (12, 3)).round(), columns=NAMES
).assign(job=[*"abc"] * 4, x=1, y=2)


@pytest.mark.parametrize("standardise", [True, False])
@pytest.mark.parametrize("count", [1, 2, 3])
def test_distances_are_euclidean_in_all_features(count, standardise):
    said, values = [], PEOPLE[NAMES[:count]].to_numpy()
    instance = pmatmed.load_tables(
        PEOPLE, features=NAMES[:count], standardise=standardise, account=said.append
    )
    values = values / values.std(axis=0) if standardise else values
    expected = np.linalg.norm(values[:, None] - values, axis=2)
    assert judge.distances(instance.to_dict()) == pytest.approx(expected)
    assert ("were not standardised" in " ".join(said)) != standardise
    assert "standardise=" in " ".join(said)


def test_the_picture_is_the_first_two_principal_components_and_says_so():
    instance = pmatmed.load_tables(PEOPLE, features="age,balance,duration", k=3, account=str)
    drawn = np.array([(client.x, client.y) for client in instance.clients])
    greatest = np.linalg.eigvalsh(np.corrcoef(PEOPLE[NAMES].to_numpy().T))[::-1]
    assert np.cov(drawn.T, bias=True) == pytest.approx(np.diag(greatest[:2]))
    saved = pmatmed.Instance.from_dict(instance.with_power(2).to_dict())
    note = scene_of(pmatmed.solve(saved))["note"]
    assert "first two principal components of age, balance and duration" in note


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (PEOPLE, {"features": "age,height"}, "No column is called 'height'"),
        (PEOPLE, {"features": "age,age"}, "named twice"),
        (PEOPLE, {"features": "age,job"}, "job"),
        (PEOPLE.assign(age=[None, *range(11)]), {"features": NAMES}, "age"),
        (PEOPLE, {"features": NAMES, "distances": np.eye(12)}, "no table of distances"),
        (PEOPLE.sample(6001, replace=True, ignore_index=True), {"features": NAMES}, "6,000 rows"),
        (PEOPLE, {"features": NAMES, "minimums": {"a": 1}}, "in no groups"),
    ],
)
def test_what_cannot_be_measured_is_refused(table, options, message):
    with pytest.raises(InputError, match=message):
        pmatmed.load_tables(table, **options)


def test_fair_k_means_from_the_command(tmp_path, capsys):
    PEOPLE.to_csv(path := tmp_path / "bank.csv", index=False)
    command = ["solve", str(path), "--features", "age,balance,duration", "--k", "4", "--exact"]
    command += ["--radius", "neighbourhood", "--power", "2"]
    command += ["--column", "group=job", "--at-least", "*=1", "--at-least", "a=2"]
    assert not main([*command, "--json"])
    found = json.loads(capsys.readouterr().out)
    jobs = sorted(PEOPLE["job"][int(row) - 1] for row in found["rounded"]["open"])
    assert (found["variant"], found["power"], jobs) == ("shrink", 2, [*"aabc"])
    assert not main(command)
    trip = (found["lp"]["value"] / 12) ** 0.5
    assert f"LP value    {trip:.6g} (certified)" in capsys.readouterr().out
    assert main([*command, "--variant", "radius"]) == 2
    assert "Use shrink" in capsys.readouterr().err
