"""The command line: its output, exit statuses and messages."""

import json
import socket

import pytest

from pmatmed.cli import main
from pmatmed.formats.spreadsheets import TEMPLATES
from tests.support.documents import case, document, result
from tests.support.paths import CASES

CASE = str(CASES / "borrowed-half.json")


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for role, content in TEMPLATES.items():
        (tmp_path / f"{role}.csv").write_text(content)
    return lambda *arguments: (main(arguments), *capsys.readouterr())


def test_json_is_the_result_document(command):
    status, out, err = command("solve", CASE, "--variant", "cost", "--improve", "--exact", "--json")
    assert (status, json.loads(out), err) == (
        0,
        result(case("borrowed-half"), "cost", improve=True, exact=True),
        "",
    )


def test_the_summary_names_the_solutions_apart(command):
    _, out, _ = command("solve", CASE, "--improve", "--exact")
    for words in (
        "LP value    247.62",
        "the paper's solution",
        "f1, f2 and f4",
        "beyond the paper",
        "proven optimal",
        "470.025",
    ):
        assert words in out


def test_tables_with_capacities_a_radius_and_a_mapping(command, tmp_path):
    arguments = "clients.csv --facilities facilities.csv --capacity private=0 --radius 20"
    arguments += " --column demand= --json --assignments out.csv"
    status, out, err = command("solve", *arguments.split())
    assert (status, json.loads(out)["rounded"]["open"]) == (0, ["Mill"])
    assert json.loads(out)["rounded"]["cost"] == pytest.approx(50 + 2**0.5 + 3 + 10)
    assert "no demand column" in err
    assert len((tmp_path / "out.csv").read_text(encoding="utf-8").splitlines()) == 4


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["missing.json"], 2, "missing.json: cannot be read"),
        (["."], 2, "cannot be read"),
        ([CASE, "--variant", "tight"], 2, "one finite radius"),
        ([CASE, "--capacity", "A=1"], 2, "is for tables"),
        ([CASE, "--radius", "wide"], 2, "--radius takes"),
        ([CASE, "--radius", "nan"], 2, "finite number"),
        ([CASE, "--assignments", "no/such/folder.csv"], 2, "cannot be written"),
        (["clients.csv", "--capacity", "A"], 2, "has no '='"),
        (["clients.csv", "--k", "-1"], 2, "cannot be negative"),
        (["too-few-sites"], 3, "Multiplying every radius by"),
        (["too-few-sites"], 3, "the capacity of 'east' from 1 to 2"),
        ([CASE, "--k", "0"], 3, "at most 0 facilities in all"),
    ],
)
def test_failures_have_a_status_and_a_message(command, arguments, status, message):
    found, out, err = command("solve", *arguments)
    assert (found, out) == (status, "")
    assert message in err


def test_the_help_names_every_variant_with_an_epsilon(command, capsys):
    with pytest.raises(SystemExit):
        command("solve", "--help")
    assert "for tight and shrink-tight (0.25)" in capsys.readouterr().out


def test_the_printed_multiplier_can_be_typed_back(command):
    factor = command("solve", "too-few-sites")[2].split("radius by ")[1].split()[0]
    assert command("solve", "too-few-sites", "--multiplier", factor)[0] == 0


def test_a_name_cannot_drive_the_terminal(command, tmp_path):
    (tmp_path / "i.json").write_text(
        json.dumps(document([(0, 0)], [{"id": "\x1b[2J", "x": 1, "y": 1}]))
    )
    assert r"\x1b[2J" in command("solve", "i.json")[1]


def test_a_port_in_use_is_reported(command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, _, err = command("app", "--headless", "--port", str(taken.getsockname()[1]))
    assert status == 2
    assert "Cannot listen" in err


def test_sites_are_kept_in_an_instance_file_too(command):
    _, out, _ = command("solve", CASE, "--keep", "f3", "--exact", "--json")
    assert all("f3" in json.loads(out)[name]["open"] for name in ("rounded", "exact"))
    status, _, err = command("solve", CASE, "--keep", "f33")
    assert (status, "Did you mean 'f3'?" in err) == (2, True)


def test_a_refusal_comes_after_what_was_guessed(command, tmp_path):
    (tmp_path / "towns.csv").write_text("name,x,y,weight\nAsh,0,0,heavy\n")
    status, _, err = command("solve", "towns.csv")
    assert status == 2
    assert err.index("demand from weight") < err.index("'heavy' is not a number")


def test_distances_alone_need_no_file_and_a_unit_must_fit_its_column(tmp_path, capsys):
    table = tmp_path / "trips.csv"
    table.write_text("from,to,Time (min),Distance (km)\nA,X,5,9\nA,Y,7,2\nB,X,1,8\nB,Y,6,3\n")
    command = ["solve", "--distances", str(table), "--k", "1", "--unit", "min", "--json"]
    assert main(command) == 2
    assert "in km, which cannot be converted to min" in capsys.readouterr().err
    assert main([*command, "--column", "distance=Time (min)"]) == 0
    assert json.loads(capsys.readouterr().out)["lp"]["value"] == 6
