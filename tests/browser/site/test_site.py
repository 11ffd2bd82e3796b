"""The exported course, from a disk and from a static host."""

import re
import shutil
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from pmatmed.cli import main
from pmatmed.lessons.course import built_in_lessons
from tests.support.browser.site import answer, finish_lesson, hosted
from tests.support.documents import NASTY
from tests.support.paths import STORED

LESSONS = built_in_lessons()


def test_the_whole_course_can_be_finished_from_a_disk_with_no_network(reader, tmp_path):
    folder = tmp_path / "my course #1"
    assert main(["course", "-o", str(folder)]) == 0
    assert sum(path.stat().st_size for path in folder.rglob("*")) < 5_000_000
    user = reader(index := (folder / "index.html").as_uri(), offline=True)
    loaded = []
    user.page.on("request", lambda request: loaded.append(urlsplit(request.url).path))
    user.press("Start the course")
    for number, (name, lesson) in enumerate(LESSONS.items(), 1):
        for reaches in finish_lesson(user, name, lesson).values():
            assert {*reaches} == {True, False}, name
        assert len(loaded) == number
        assert loaded[-1].endswith(f"/lessons/{name}.js")
        expect(user.page.locator(".pm-tools:visible, a[target]")).to_have_count(0)
        user.press("Next lesson" if number < len(LESSONS) else "Finish the course")
    expect(user.page.get_by_role("dialog")).to_contain_text("You have finished the course")

    user.page.goto(index)
    expect(user.page.locator(".pm-score")).to_have_text(re.compile(r"s: (\d+) of \1 right at the"))
    user.page.get_by_role("link", name="Soho pumps, 1854 (real data)").click()
    user.tool("Result")
    assert user.page.url.endswith("#sample=soho-pumps&step=result.0")
    assert user.download("PNG").startswith(b"\x89PNG")


@pytest.fixture(scope="module")
def site(tmp_path_factory, server):
    """Lesson 6, a lecturer's lesson whose goal has no choices, then lesson 1."""
    root = tmp_path_factory.mktemp("host")
    own = shutil.copy(STORED / "lesson-2.toml", root / "Week 3.toml")
    options = ["--lessons", "6", str(own), "1-radii", "--app", server.url, "--title", NASTY]
    assert main(["course", "-o", str(root / "a" / "b c"), *options]) == 0
    with hosted(root) as url:
        yield f"{url}/a/b%20c/"


def test_a_link_opens_its_stop_and_a_wrong_answer_must_be_put_right(reader, site):
    user = reader(f"{site}#lesson=1-radii&step=instance.1")
    expect(user.panel).to_contain_text("The cheapest plan of all")
    answer(user, False)
    user.js("p.go(3)")
    user.tool("Forward")
    expect(user.panel).to_contain_text("Make a fair plan")
    user.tool("Last step")
    user.reload()
    user.press("stop 2")
    answer(user, True)
    user.js("p.go(3)")
    answer(user, True)
    user.press("Glossary")
    expect(user.page.get_by_role("dialog")).to_contain_text("cover radius")
    user.page.keyboard.press("Escape")
    user.page.get_by_role("link", name="Contents").click()
    expect(user.page.get_by_role("heading", level=1)).to_have_text(NASTY)
    rows = user.page.locator(".pm-syllabus li")
    expect(rows).to_contain_text(
        ["Halves", "Two places", "1 of 2 right at the first try2 of 4 done"]
    )
    user.press("Continue: Radii")
    expect(user.panel).to_contain_text("A promise can force a site open")
    expect(user.panel).to_contain_text("You have done this one")
    user.page.goto(f"{site}#lesson=4")
    expect(user.page.get_by_role("alert")).to_have_text("This course has no “4”.")
    user.page.route("**/6-halves.js*", lambda route: route.abort())
    user.press("Halves appear")
    expect(user.page.get_by_role("alert")).to_contain_text("not be loaded from lessons/6-halves.js")


def test_a_goal_that_was_not_prepared_says_so_and_opens_in_the_app(reader, site, visit, server):
    user = reader(site)
    user.press("Two places")
    user.tool("Last step")
    expect(user.panel).to_contain_text("This goal needs the live app. Drag Mill")
    address = user.page.get_by_role("link", name="Do it in the app").get_attribute("href")
    expect(visit(address.removeprefix(f"{server.url}/")).panel).to_contain_text("Try it. Drag Mill")


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_a_phone_can_choose_and_present(reader, site, scheme):
    user = reader(site, viewport={"width": 375, "height": 667}, color_scheme=scheme, has_touch=True)

    def faults():
        found = Axe().run(user.page).response["violations"]
        wide = user.page.evaluate("document.documentElement.scrollWidth") - 375
        return [v["id"] for v in found if v["impact"] in ("serious", "critical")], wide

    assert faults() == ([], 0)
    user.press("Halves appear")
    user.tool("Last step")
    assert faults() == ([], 0)
    user.tool("Present")
    user.tool("100")
    expect(user.panel).to_contain_text("Goal reached")
    user.tool("As it was")
    expect(user.panel).to_contain_text("Half open now: 1")
    user.press("Next lesson")
    user.until("p.presenting && p.options.course.lesson.startsWith('week-3')")
