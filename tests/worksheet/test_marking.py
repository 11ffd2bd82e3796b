"""`pmatmed mark`, on a stored key and answers. browser/worksheet/ has the round trip."""

import csv
import io
import json
import shutil
import zipfile
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pmatmed.cli import main
from pmatmed.worksheet.documents import file_stems
from pmatmed.worksheet.marking.values import is_right, read_number
from tests.support.paths import STORED

# Sheet 1 of the stored key, with every answer right. Its key also has a Sheet 2.
RIGHT = json.loads((STORED / "answers-1.json").read_text(encoding="utf-8"))
SITES = ("Barn", "Dock", "Mill")


@pytest.mark.parametrize(
    ("right", "accepted", "refused"),
    [
        ("½", ["1/2", "0.5", "0,5", ".50", "½", " 2 / 4 ", "+0.5"], ["0.51", "-1/2", "1/0", "5"]),
        ("7⅔", ["23/3", "7 2/3", "7⅔", "7.67", "7,666"], ["7.7", "72/3", "7.68", "7 2 3"]),
        ("−12¼", ["-12.25", "−49/4", "-12 1/4", "–12,25"], ["12.25", "-12.26", "-11 3/4"]),
        ("11/8 ≈ 1.38", ["11/8", "1.375", "1.38", "1.37"], ["1.4", "1.39"]),
        ("0", ["0", "0,0", "-0"], ["", "–", "nan", "1e-99", "9" * 5000]),
        ("–", ["", " ", "-", []], ["0", ["Barn"]]),
    ],
)
def test_numbers(right, accepted, refused):
    assert [text for text in accepted if not is_right(text, right, "number", ())] == []
    assert [text for text in refused if is_right(text, right, "number", ())] == []


@given(st.fractions(-999, 999, max_denominator=50))
def test_a_fraction_is_read_exactly_however_it_is_written(value):
    whole, part = divmod(abs(value), 1)
    mixed = f"{'-' if value < 0 else ''}{whole} {part.numerator}/{part.denominator}"
    assert read_number(str(value)) == read_number(mixed) == value
    assert read_number(f"{float(value):.3f}".replace(".", ",")) == Fraction(f"{float(value):.3f}")


def test_sets_are_right_in_any_order_and_spelling():
    for entry in (["Mill", "Barn"], "MB", "b m", "{Mill; Barn}", "M, Barn"):
        assert is_right(entry, "BM", "set", SITES)
    for entry in (["Mill"], "BDM", "BMX", "Barn, Mil", "?"):
        assert not is_right(entry, "BM", "set", SITES)


def test_each_student_gets_a_file_name_of_their_own():
    names = ["A/B", "a b", "A-B-2", "../..", "?", "CON", "Index", "राम", "x" * 80]
    assert [*file_stems(names).values()] == [
        *("A-B", "a-b-2", "A-B-2-2", "student", "student-2", "CON-2", "Index-2", "राम", "x" * 50)
    ]


def zipped(files):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return stream.getvalue()


def saved(**changes):
    return json.dumps(RIGHT | changes).encode()


@pytest.fixture
def mark(tmp_path, monkeypatch, capsys):
    """Marks a folder of these files. Gives each student's row, and the notices."""
    monkeypatch.chdir(tmp_path)
    shutil.copy(STORED / "key-1.html", "worksheet-key.html")
    (tmp_path / "in").mkdir()

    def mark(files, *paths):
        for name, data in files.items():
            (tmp_path / "in" / name).write_bytes(data)
        assert main(["mark", *(paths or ["in"])]) == 0
        with open("marks.csv", encoding="utf-8-sig") as stream:
            return {row["student"]: row for row in csv.DictReader(stream)}, capsys.readouterr().err

    return mark


def test_a_stored_key_marks_stored_answers_in_a_zip_of_zips(mark, tmp_path):
    inner = zipped({"a.json": saved(name="=1+1"), "__MACOSX/._a.json": b"\0\5"})
    rows, notices = mark({"all.zip": zipped({"Ada_1/mine.zip": inner})}, "in", "in/all.zip")
    assert [(row["total"], row["name"]) for row in rows.values()] == [("6.0", "'=1+1"), ("", "")]
    assert notices == "pmatmed: 'Sheet 2': missing. No file of theirs could be marked.\n"
    unmarked = (tmp_path / "marks-feedback" / "Sheet-2.html").read_text("utf-8")
    assert ("Not marked." in unmarked, "<table" in unmarked) == (True, False)
    assert mark({}, ".")[1] == notices


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("b.json", saved()[:200], "not valid JSON"),
        ("b.json", b"", "not valid JSON"),
        ("b.json", b"[1]", "not a file of answers"),
        ("b.json", saved(exercise="ABCDEF"), "a sheet of another key: it is exercise 'ABCDEF'"),
        ("b.json", saved(student="Ada"), "a sheet of another key: this one has no student 'Ada'"),
        ("b.json", saved(version=2), "from a newer pmatmed"),
        ("b.json", saved(student=None), "damaged: student"),
        ("b.json", saved(answers={"totals": {"Cost": {}}}), "damaged: totals"),
        ("b.json", saved(answers={"totals": {"Cast": "1"}}), "has no cell 'totals', 'Cast'"),
        ("b.json", b" " * 100_001, "over 100 kB"),
        ("b.pdf", b"%PDF-1.7\0", "not a file of answers"),
        ("b.html", b'<meta content="pmatmed worksheet form">', "the sheet itself"),
        ("b.zip", zipped({"a.json": saved()})[:-30], "not a zip archive, or it is damaged"),
        (
            "b.zip",
            zipped({"a.json": b" " * 10**6}),
            "b.zip/a.json: not a file of answers: it is over",
        ),
        ("b.zip", zipped({"1.zip": zipped({"2.zip": zipped({"3.zip": b""})})}), "nested more than"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_reported_and_does_not_stop_the_rest(mark, name, data, message):
    rows, notices = mark({name: data, "c.json": saved()})
    assert rows["Sheet 1"]["total"] == "6.0"
    assert any(f"in/{name}" in line and message in line for line in notices.splitlines())


def test_two_files_of_one_student_count_only_if_they_agree(mark):
    rows, notices = mark({"a.json": saved(), "b.json": saved()})
    assert (rows["Sheet 1"]["total"], "count as one" in notices) == ("6.0", True)
    rows, notices = mark({"b.json": saved(answers={})})
    assert rows["Sheet 1"]["total"] == ""
    assert "not marked, since 2 files differ: in/a.json and in/b.json" in notices


def test_the_key_alone_decides(mark, tmp_path):
    key = tmp_path / "worksheet-key.html"
    key.write_text(key.read_text("utf-8").replace('"s"', '"b"'), "utf-8")
    assert mark({"a.json": saved()})[0]["Sheet 1"]["q3"] < "1"


KEY = (STORED / "key-1.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("key", "arguments", "message"),
    [
        ((STORED / "key-0.html").read_text(encoding="utf-8"), "", "from an earlier pmatmed"),
        (KEY[:-500], "", "this key is damaged"),
        (KEY[:2000], "", "this key is damaged"),
        (KEY.replace('"cells"', '"calls"'), "", "this key is damaged"),
        (KEY.replace('"version":1', '"version":2'), "", "made by a newer pmatmed"),
        ('<meta content="pmatmed worksheet sheets">', "", "this is the students' sheet"),
        ("hello", "", "not an answer key"),
        (KEY, "nowhere", "nowhere: there is no such file or folder"),
        (KEY, "-o key.html", "the marks are CSV"),
        (KEY, "--feedback key.html", "a folder is needed"),
    ],
    ids=lambda value: value[:30],
)
def test_a_refusal_says_why_and_writes_nothing(
    tmp_path, monkeypatch, capsys, key, arguments, message
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "key.html").write_text(key, encoding="utf-8")
    assert main(["mark", ".", *arguments.split(), "--key", "key.html"]) == 2
    assert message in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["key.html"]
