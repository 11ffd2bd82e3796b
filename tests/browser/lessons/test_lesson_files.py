"""A lecturer's own lesson files in the app."""

from playwright.sync_api import expect

from tests.support.lessons import FIRST


def test_a_lecturer_copies_a_lesson_and_loads_it(visit):
    user = visit("lessons")
    user.press("Lesson file")
    source = user.download("Copy it").decode()
    user.upload("lesson-upload", "mine.toml", source.replace("version = 3", "version = 9", 1))
    expect(user.page.get_by_role("alert")).to_contain_text("newer pmatmed")
    user.upload("lesson-upload", "mine.toml", source.replace("Dots are", "<i>Spots</i> are"))
    expect(user.page.locator(".pm-lesson")).to_contain_text("<i>Spots</i> are")
    user.upload("lesson-upload", "first.toml", FIRST)
    expect(user.panel).to_contain_text("Each centre has a pair of facilities")
    expect(user.page.locator(".pm-check")).to_be_visible()
    user.page.keyboard.press("Escape")
    user.tool("Last step")
    expect(user.page.locator(".pm-claims .pm-good")).to_have_count(2)
