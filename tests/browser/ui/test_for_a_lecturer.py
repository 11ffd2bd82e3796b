"""The worksheet on paper, and nested limits with the fixes that they need."""

import re

from playwright.sync_api import expect

from pmatmed.cli import main
from tests.support.browser.visitor import link
from tests.support.documents import NASTY, document

OVERLAPS = """() => [...document.querySelectorAll('.map')].flatMap((map) => {
  const marks = [...map.querySelectorAll('text, circle, .site')];
  const boxes = marks.map((e) => e.getBoundingClientRect());
  const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 4;
  return boxes.filter((a, k) => boxes.slice(0, k).some((b) => meet(a, b)));
}).length"""


def test_a_sheet_prints_on_two_pages_and_its_key_on_one(browser, tmp_path):
    names, sheets = tmp_path / "names.txt", tmp_path / "class.html"
    names.write_text(f"{NASTY}\n{'Wolfeschlegelsteinhausen ' * 3}\nBo", encoding="utf-8")
    title = "Approximation algorithms, autumn term: the third homework"
    assert main(["worksheet", "--names", str(names), "-o", str(sheets), "--title", title]) == 0
    with browser.new_page() as page:
        for path, pages in ((sheets, 6), (tmp_path / "class-key.html", 4)):
            page.goto(path.as_uri())
            expect(page.locator(".student").first).to_have_text(NASTY)
            assert page.evaluate(OVERLAPS) == 0
            for paper in ("A4", "Letter"):
                assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper))) == pages


def test_nested_limits_are_indented_and_each_local_fix_is_one_click(visit):
    sets = [
        {"name": "lane", "members": ["f1", "f2"], "capacity": 1},
        {"name": "ward", "members": ["f1", "f2", "f3"], "capacity": 2},
    ]
    matroid = {"type": "laminar", "sets": sets, "total": 3}
    sites = [(0, 1), (10, 1), (30, 5), (40, 0)]
    user = visit(link(document([(0, 0, 2), (10, 0, 3)], sites, matroid), "result.0"))
    user.expect_step("infeasible")
    labels = user.panel.locator(".pm-quota .pm-label")
    expect(labels).to_have_text([re.compile(f"^{name}") for name in ("all", "ward", "lane")])
    outer, middle, inner = (label.bounding_box()["x"] for label in labels.all())
    assert outer + 8 < middle < inner - 8
    expect(labels.last).to_be_in_viewport(ratio=1)
    user.press("Allow 2 in lane")
    user.expect_step("rounded")
    user.page.keyboard.press("Control+z")
    user.press("Give c2 the radius 10.0499")
    user.expect_step("rounded")
    doc = user.document()
    assert ([c["radius"] for c in doc["clients"]], doc["matroid"]) == ([2, 10.0499], matroid)
