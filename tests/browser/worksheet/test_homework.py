"""Homework's round trip: sheets are filled in a browser, from what they show, and then marked."""

import csv
import json
import re
import zipfile
from fractions import Fraction

import pytest
from playwright.sync_api import expect

from pmatmed.cli import main
from tests.support.browser.profiles import new_profile
from tests.support.browser.visitor import Visitor
from tests.support.documents import NASTY
from tests.support.worksheet_student import Student

SETS = ("Cell F", "Core F′", "Set G", "Ball B, if s", "Pair S")
# Sets many fields at once, as typing would. `enter` uses the real controls.
FILL = """(entries) => {
  for (const [label, value] of entries) {
    const field = document.querySelector(`[aria-label="${label}"]`);
    const boxes = field.closest("td").querySelectorAll("[type=checkbox]");
    for (const box of boxes) box.checked = value.includes(box.value[0]);
    field.value = value;
    field.dispatchEvent(new Event("input", {bubbles: true}));
  }
}"""


def written(value, style):
    """A value as one of three students would write it."""
    if isinstance(value, str) or (value := Fraction(value)).denominator == 1:
        return str(value)
    return (str(value), f"{float(value):.2f}", f"{float(value):.2f}".replace(".", ","))[style % 3]


def entries_of(student):
    cells = [(f"{k}, {at}", v) for k, row in student.answers.items() for at, v in row.items()]
    return {label: written(value, style) for style, (label, value) in enumerate(cells)}


def enter(page, label, value):
    field = page.get_by_label(label, exact=True)
    if label.startswith(SETS):
        field.click()
        for initial in reversed(value):
            page.get_by_role("checkbox", name=re.compile(f"^{initial}")).check()
        page.keyboard.press("Escape")
    elif value.isalpha():
        field.select_option(value)
    else:
        field.fill(value)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_all_right_some_wrong_and_none_given(browser, folder, capsys):
    (folder / "class.txt").write_text("Ada\nBo\n=Cy\nDee\n", encoding="utf-8")
    assert main(["worksheet", "--names", "class.txt", "--each", "sheets", "--seed", "987654"]) == 0
    assert sorted(p.name for p in folder.iterdir()) == ["class.txt", "sheets", "worksheet-key.html"]
    phone = {"viewport": {"width": 375, "height": 667}, "has_touch": True, "offline": True}
    with new_profile(browser, **phone) as profile, zipfile.ZipFile("all.zip", "w") as handed_in:
        user = Visitor(page := profile.new_page())
        for name in ("Ada", "Bo", "Cy"):
            source = (sheet := folder / "sheets" / f"{name}.html").read_text(encoding="utf-8")
            assert "987654" not in source
            page.goto(sheet.as_uri())
            assert page.evaluate("document.documentElement.scrollWidth") == 375
            student = Student(source)
            entries = entries_of(student) if name != "Cy" else {}
            if name == "Bo":
                covered = next(j for j in student.a if j not in student.weight)
                entries |= {f"Unit radius ρ, {covered}": "99", f"Set G, {covered}": "B"}
                entries["In all, Cost"] = "lots"
                sets_asked = 5 * len(student.weight) + len(student.ball)
            one_a_row = {label.rpartition(",")[0]: label for label in entries}.values()
            for label in one_a_row if name == "Ada" else ():
                enter(page, label, entries.pop(label))
            page.evaluate(FILL, [*entries.items()])
            if name == "Bo":
                page.get_by_label("Why").fill(NASTY)
            page.reload()
            expect(page.locator("[aria-invalid=true]")).to_have_count(int(name == "Bo"))
            handed_in.writestr(f"{name}_123_file/answers.json", user.download("Save my answers"))
        handed_in.close()

        capsys.readouterr()
        assert main(["mark", "all.zip", "--key", "worksheet-key.html", "-o", "marks.csv"]) == 0
        out, err = capsys.readouterr()
        with open("marks.csv", encoding="utf-8-sig") as stream:
            header, *rows = csv.reader(stream)
        assert header == ["student", "q1", "q2", "q3", "q4", "q5", "q6", "total"]
        marks = {name: [float(cell) for cell in cells if cell] for name, *cells in rows}
        shares = (17 / 18, 1, sets_asked / (sets_asked + 1), 1, 1, 14 / 15)
        some = [round(share, 2) for share in shares]
        assert marks == {
            "Ada": [1, 1, 1, 1, 1, 1, 6],
            "Bo": [*some, round(sum(some), 2)],
            "'=Cy": [0] * 7,
            "Dee": [],
        }
        assert re.search(r"2\. Filter +67% +2 of 3 +lesson 4, Filtering", out)
        assert err == "pmatmed: 'Dee': missing. No file of theirs could be marked.\n"

        page.goto((folder / "marks-feedback" / "Bo.html").as_uri())
        expect(page.locator("td.wrong s")).to_have_text(["99", "Barn", "lots"])
        expect(page.locator(".own-words")).to_contain_text(NASTY)
        expect(page.locator("section").nth(3)).to_contain_text("'s charge = ")
        assert page.evaluate("document.documentElement.scrollWidth") == 375
        assert user.faults == []


def test_the_fields_of_a_sheet_tell_nothing_of_its_answers(folder):
    assert main(["worksheet", "--students", "3", "--each", "sheets"]) == 0
    sheets = [path.read_text(encoding="utf-8") for path in (folder / "sheets").iterdir()]
    given = r'<div class="instance">.*?<section>|Sheet.\d|(Exercise |"exercise":")\w{6}'
    assert (
        len({re.sub(given, "", sheet, flags=re.DOTALL) for sheet in sheets}) == 1 < len({*sheets})
    )


def test_two_tabs_share_the_answers_and_a_browser_that_keeps_none_says_so(browser, folder):
    assert main(["worksheet", "--students", "1", "--each", "sheets"]) == 0
    address = (folder / "sheets" / "Sheet-1.html").as_uri()
    with new_profile(browser) as profile:
        first, second = profile.new_page(), profile.new_page()
        for page in (first, second):
            page.goto(address)
        first.get_by_label("Name").fill("Zoë")
        expect(second.get_by_label("Name")).to_have_value("Zoë")
        second.evaluate("Storage.prototype.setItem = () => { throw new Error('full'); }, 0")
        second.get_by_label("In all, Cost").fill("7 2/3")
        expect(second.get_by_role("status")).to_contain_text("refuses to keep your answers")
        saved = json.loads(Visitor(second).download("Save my answers"))
        expect(second.get_by_role("status")).to_contain_text("Hand in answers-Sheet-1.json")
    assert (saved["name"], saved["answers"]) == ("Zoë", {"totals": {"Cost": "7 2/3"}})
