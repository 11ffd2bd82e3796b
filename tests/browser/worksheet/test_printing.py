"""The worksheet on paper."""

import re

from playwright.sync_api import expect

from pmatmed.cli import main
from tests.support.documents import NASTY

OVERLAPS = """() => [...document.querySelectorAll('.map')].flatMap((map) => {
  const marks = [...map.querySelectorAll('text, circle, .site')];
  const boxes = marks.map((e) => e.getBoundingClientRect());
  const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 4;
  return boxes.filter((a, k) => boxes.slice(0, k).some((b) => meet(a, b)));
}).length"""


def test_a_sheet_prints_on_four_pages_and_its_key_on_one(browser, tmp_path):
    names, sheets = tmp_path / "names.txt", tmp_path / "class.html"
    names.write_text(f"{NASTY}\n{'Wolfeschlegelsteinhausen ' * 3}\nBo", encoding="utf-8")
    title = "Approximation algorithms, autumn term: the third homework"
    options = ["--names", names, "-o", sheets, "--title", title, "--each", tmp_path / "forms"]
    assert main(["worksheet", *map(str, options)]) == 0
    (form,) = (p for p in (tmp_path / "forms").iterdir() if not p.name.startswith(("Bo", "Wolfe")))
    with browser.new_page() as page:
        for path, pages in ((sheets, 12), (tmp_path / "class-key.html", 4), (form, 4)):
            page.goto(path.as_uri())
            expect(page.locator(".student").first).to_have_text(NASTY)
            assert page.evaluate(OVERLAPS) == 0
            for paper in ("A4", "Letter"):
                assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper))) == pages
