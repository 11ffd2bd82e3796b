"""Nested limits, and the fixes that an infeasible instance offers."""

import re

from playwright.sync_api import expect

from tests.support.browser.visitor import link
from tests.support.documents import document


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
