"""The worksheet, judged by a student who has only what it prints."""

import base64
import html
import json
import math
import re
from fractions import Fraction
from typing import NamedTuple
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest

import pmatmed
from pmatmed.cli import main
from pmatmed.explain.steps.narrative import KINDS, narrate
from pmatmed.formats.links import read_link
from tests.support import judge
from tests.support.documents import NASTY, seeds
from tests.support.worksheet_student import Student, tables, value


class Exercise(NamedTuple):
    sheet: str
    key: str
    student: Student


def articles(path):
    page = re.sub('<span class="accent.*?<span>(.*?)</span></span>', r"\1", path.read_text("utf-8"))
    return re.findall("<article.*?</article>", page, re.DOTALL)


@pytest.fixture(scope="module")
def exercises(tmp_path_factory):
    found, folder = [], tmp_path_factory.mktemp("class")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        for seed in seeds(1):
            assert main(["worksheet", *["--seed", str(seed + 1)] * bool(seed)]) == 0
            both = (articles(folder / f"worksheet{end}.html") for end in ("", "-key"))
            found += [Exercise(s, key, Student(s)) for s, key in zip(*both, strict=True)]
    return found


def read(cell):
    if ratio := re.fullmatch(r"(\d+)/(\d+) ≈ (.*)", cell):
        assert float(ratio[3]) == pytest.approx(int(ratio[1]) / int(ratio[2]), abs=0.005)
        return Fraction(int(ratio[1]), int(ratio[2]))
    return cell if cell.isalpha() else value(cell)


def test_the_key_has_the_only_answers_that_the_sheet_allows(exercises):
    assert len(exercises) >= 10
    for sheet, key, student in exercises:
        rows = {label: row for table in tables(key) for label, row in table.items()}
        told = {
            k: {at: read(cell) for at, cell in row.items() if cell != "–"}
            for k, row in rows.items()
        }
        assert told == student.answers
        blank = {label: row for table in [*tables(sheet)][2:] for label, row in table.items()}
        assert blank == {label: dict.fromkeys(row, "") for label, row in rows.items()}
        assert re.search(r"Exercise \w{6}", sheet)[0] in key
        assert not re.search("href|seed", sheet, re.IGNORECASE)


def worked(sum_):
    terms = re.sub(r" \(\w+\)", "", sum_).replace(" − ", " + −").split(" + ")
    return sum(math.prod(map(value, term.split("×"))) for term in terms)


def test_the_working_adds_up(exercises):
    for _, key, student in exercises:
        answers, parts = student.answers, key.split("<section>")
        means = re.findall(r"<li>(\w+): C̄ = (.*?) =", key)
        assert {j: worked(sum_) for j, sum_ in means} == student.mean
        estimates = re.findall(r"<li>(\w+): Ĉ = \((.*?)\)/2", key)
        assert {j: worked(sum_) / 2 for j, sum_ in estimates} == answers["Half distance Ĉ"]
        for part, name, best, constant in (
            (parts[4], "T", student.half, student.constant),
            (parts[5], "H", student.whole, 0),
        ):
            prices = {i: worked(sum_) for i, sum_ in re.findall(r"(\w+)'s charge = (.*?)<", part)}
            assert prices == answers[f"Charge in {name}"]
            lowest = constant + sum(price * best[i] for i, price in prices.items())
            assert value(re.search(f"<b>{name}&nbsp;=&nbsp;(.*?)&", part)[1]) == lowest
        assert worked(re.search("<li>Cost = (.*?)<", key)[1]) == answers["In all"]["Cost"]


def test_each_reaches_the_half_integral_branches_and_the_class_varies(exercises):
    shapes = set()
    for _, _, student in exercises:
        lender, leader = student.lender, student.answers["Its leader"]
        borrowers = [j for j in lender if lender[j] != j]
        assert borrowers
        assert {student.answers["Class, s or b"][j] for j in borrowers} == {"b"}
        assert Fraction(1, 2) in student.half.values()
        assert len({*leader.values()}) < len(leader) < len(student.a)
        mutual = any(lender[lender[j]] == j for j in borrowers)
        own = any(lender[j] == j and student.first[j] != student.second[j] for j in lender)
        shapes.add((len(student.limits), len(borrowers), mutual, own))
    assert len({str(student.d) for _, _, student in exercises}) == len(exercises)
    assert all(len({*feature}) > 1 for feature in zip(*shapes, strict=True))


def test_the_keys_links_and_file_open_the_printed_instance_whose_y_is_optimal(exercises):
    for _, key, student in exercises:
        addresses = [html.unescape(url) for url in re.findall('href="(http.*?)"', key)]
        links = [read_link(dict(parse_qsl(urlsplit(url).query))) for url in addresses]
        doc = json.loads(base64.b64decode(re.search('base64,(.*?)"', key)[1]))
        assert all(link.instance == pmatmed.Instance.from_dict(doc) for link in links)
        assert judge.distances(doc).tolist() == [
            [student.d[j][i] for i in student.f] for j in student.a
        ]
        assert judge.lp_value(doc) == pytest.approx(float(student.lp))
        run = pmatmed.solve(links[0].instance)
        assert np.allclose(run.lp.y, [*map(float, student.y.values())])
        assert run.integral.y.tolist() == [*student.whole.values()]
        stages = {f"{KINDS[step.kind]['stage']}.0" for step in narrate(run)}
        assert len({link.step for link in links} & stages) == 6


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: (main(["worksheet", *arguments]), *capsys.readouterr())


def test_a_sheet_depends_on_the_seed_and_the_name_alone(command, tmp_path):
    (tmp_path / "early.txt").write_text('"Zoë, A"\n', encoding="utf-8")
    (tmp_path / "late.txt").write_text(f"{NASTY}\r\n\r\n Zoe\u0308,  A", encoding="utf-16")
    command("--names", "early.txt", "-o", "a.html")
    (early,) = articles(tmp_path / "a.html")
    options = ("--names", "late.txt", "-o", "a.html", "--app", "https://example.org/class/")
    status, out, err = command(*options)
    assert (status, out.count("Replaced"), "2 names" in err) == (0, 2, True)
    assert articles(tmp_path / "a.html")[1] == early
    for page in (
        (tmp_path / name).read_text(encoding="utf-8") for name in ("a.html", "a-key.html")
    ):
        assert (html.escape(NASTY) in page, NASTY in page) == (True, False)
    assert 'href="https://example.org/class/?i=' in page
    command("--names", "early.txt", "-o", "b.html", "--seed", "2")
    assert Student(*articles(tmp_path / "b.html")).d != Student(early).d


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--students 0", "expected 1 to 1,000"),
        ("--names twice.txt", "lines 1 and 3 are both 'Ada'"),
        ("--names empty.txt", "0 names"),
        ("--names long.txt", "line 1: over 80 characters"),
        ("--names book.xlsx", "Save the names as text"),
        ("--names missing.txt", "cannot be read"),
        ("--names one.txt -o one.txt", "--names and --output are the same file"),
        ("-o a.html --key ./a.html", "--output and --key are the same file"),
        ("-o notes.html", "notes-key.html exists, and is not an answer key"),
        ("-o no/folder.html --key key.html", "no such folder"),
        ("-o sheets.pdf", "print it to PDF"),
        ("--each .", "would be in the folder that the students get"),
        ("--each one.txt", "it is a file, and a folder is needed"),
        ("--app localhost:8501", "expected an address"),
    ],
)
def test_a_refusal_says_why_and_touches_no_file(command, tmp_path, arguments, message):
    files = {"twice.txt": "Ada\nBo\nAda ", "empty.txt": "\n", "long.txt": "a" * 81, "one.txt": "Bo"}
    files |= {"notes-key.html": "mine", "book.xlsx": "PK\x03\x04"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    status, out, err = command(*arguments.split())
    assert (status, out, message in err) == (2, "", True)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == files
