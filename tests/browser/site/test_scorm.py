"""The SCORM package in a real run-time, scorm-again."""

import os
import shutil
import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect

from pmatmed.cli import main
from pmatmed.lessons.course import built_in_lessons
from tests.support.browser.site import answer, finish_lesson, hosted
from tests.support.browser.visitor import Visitor
from tests.support.paths import ROOT

RUNTIME = ROOT / ".venv" / "npm" / "node_modules" / "scorm-again" / "dist" / "scorm12.js"
READING = """format = "pmatmed-lesson"
version = 3
title = "Only reading"
sample = "own-pair"
part = [{ at = "instance", text = "One." }, { at = "rounded", text = "Two." }]
"""
# What a platform keeps between two launches.
RELAUNCH = """() => {
  const {suspend_data, core: {lesson_location, lesson_status, score}} = committed;
  const core = {lesson_location, lesson_status, score, entry: "resume"};
  sessionStorage.record = JSON.stringify({cmi: {suspend_data, core}});
}"""


@pytest.fixture(scope="module")
def platform(tmp_path_factory):
    if not RUNTIME.exists():
        reason = "scorm-again is missing; `python run.py test` installs it if there is npm"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    root = tmp_path_factory.mktemp("platform")
    (root / "reading.toml").write_text(READING)
    lessons = ["4", "9", str(root / "reading.toml")]
    assert main(["course", "-o", str(root / "course.zip"), "--lessons", *lessons]) == 0
    zipfile.ZipFile(root / "course.zip").extractall(root / "package")
    for path in (RUNTIME, Path(__file__).with_name("platform.html")):
        shutil.copy(path, root)
    with hosted(root) as url:
        yield url


def in_frame(page):
    """A visitor of the course's frame. The page's own visitor collects the faults."""
    user = Visitor.__new__(Visitor)
    user.page = page.frame("course")
    user.panel, user.player = (user.page.locator(name) for name in (".pm-panel", ".pm-player"))
    return user


def test_it_reports_first_tries_and_completion_and_resumes(reader, platform):
    page, lessons = reader(f"{platform}/platform.html").page, built_in_lessons()
    user = in_frame(page)

    def committed():
        core = page.evaluate("committed.core")
        return core["lesson_status"], core["score"]["raw"]

    assert committed() == ("incomplete", "")
    expect(user.page.get_by_role("button", name="Start afresh")).to_have_count(0)
    user.press("Start the course")
    user.tool("Forward")
    answer(user, False)
    assert committed() == ("incomplete", "0")
    user.js("p.go(3)")
    answer(user, True)
    user.js("p.go(4)")
    user.press("Show me")
    user.js("p.go(5)")
    assert page.evaluate("localStorage.length") == 0

    user.page.goto("about:blank")
    calls = page.evaluate("calls")
    assert [name for name, *_ in calls if name in ("Initialize", "Finish")] == [
        calls[0][0],
        "Finish",
    ]
    assert [call for call in calls if call[1] != "0"] == []
    assert page.evaluate("committed.core.exit") == "suspend"
    page.evaluate(RELAUNCH)
    page.reload()
    user = in_frame(page)
    expect(user.panel).to_contain_text("rounding made it worse")
    for name in ("4-filter", "9-repairs"):
        user.until(f"p.options.course.lesson === '{name}'")
        finish_lesson(user, name, lessons[name])
        user.press("Next lesson")
    user.until("p.route.length === 2")
    assert committed() == ("incomplete", "60")  # Two of the five questions were missed at first.
    user.tool("Forward")
    assert committed() == ("completed", "60")
    assert [call for call in page.evaluate("calls") if call[1] != "0"] == []


def test_the_student_is_told_while_the_platform_saves_nothing(reader, platform):
    page = reader(f"{platform}/platform.html").page
    user = in_frame(page)
    user.press("Start the course")
    warning = user.page.get_by_role("alert").filter(has_text="not saving your progress")
    for stop, down in ((1, True), (3, False)):
        page.evaluate(f"window.down = {str(down).lower()}")
        user.until(f"(p.go({stop}), true)")
        answer(user, True)
        expect(warning).to_have_count(int(down))
    assert page.evaluate("committed.core.score.raw") == "40"


def test_outside_a_platform_the_package_is_the_site(reader, platform):
    user = reader(f"{platform}/package/")
    expect(user.page.locator(".pm-foot")).to_contain_text("kept in this browser")
