"""The course as its reader meets it: every stop, the goals, the overview and the end."""

import re
import unicodedata

from playwright.sync_api import expect

from pmatmed.lessons.course import built_in_lessons
from tests.support.browser.site import NEXT_PARTNER, answer
from tests.support.lessons import DEEDS

LESSONS = built_in_lessons()

# All visible text, except the instance's group names and coordinates. A subscript follows "_".
VISIBLE_TEXT = """(() => {
  const groups = new Set(p.scene.groups.flatMap(({name, letter}) => [name, letter]));
  const parts = p.root.querySelectorAll('.pm-panel, .pm-entries, .pm-plot, .pm-inside');
  return [...parts].flatMap((part) => {
    const [walker, found] = [document.createTreeWalker(part, NodeFilter.SHOW_TEXT), []];
    while (walker.nextNode()) {
      const {data, parentElement: holder} = walker.currentNode;
      const ofGroup = groups.has(data) && holder.closest('.pm-plot, .pm-quotas');
      if (holder.checkVisibility() && !ofGroup && !holder.closest('.pm-form, style'))
        found.push((holder.tagName === 'SUB' ? '_' : ' ') + data);
    }
    return found;
  }).join('');
})()"""
_MARKS = "[\u0300-\u036f′₁₂]*"
_SYMBOL = re.compile(f"C_[sb]|(?<![A-Za-z'’.\u0300-\u036f-])[A-Za-zα-ω]{_MARKS}(?![A-Za-z-])")


def symbols_in(text):
    """Each letter that stands alone, with its hats and primes. The glossary is not consulted."""
    text = re.sub(
        r"_([ijk]+)", lambda match: " ".join(f"_{match[1]}"), unicodedata.normalize("NFD", text)
    )
    text = re.sub(r"\b[aA]\s(?!\s*(_|demand))", "", text).replace("εL", "ε L")
    return {unicodedata.normalize("NFC", symbol) for symbol in _SYMBOL.findall(text)}


def test_the_count_of_symbols_sees_what_a_reader_sees():
    text = "A corner of Q is half-integral: Σ a_j x_ij ≤ 2λ_k, y′(F′), C_s, ŷ and i₁. It's a set."
    assert symbols_in(text) == {*"Qajxiλkŷ", "y′", "F′", "C_s", "i₁"}


def perform(user, deed):
    for name in deed.get("opens", ()):
        user.click(name)
    for kind in deed.keys() & {"clients", "facilities"}:
        for name, values in deed[kind].items():
            if "x" in values:
                user.drag(user.spot(name), user.pixel(values["x"], values.get("y", 0)))
                continue
            user.click(name)
            ((field, value),) = values.items()
            user.fill(field.capitalize(), value)
    if "variant" in deed:
        user.choose("Variant", f"Variant: {deed['variant'][0]}")
        for epsilon in deed["variant"][1:]:
            user.choose("Epsilon", re.compile(f"^ε = {epsilon}$"))


def test_a_newcomer_finishes_the_course_and_the_browser_remembers(visit):
    user, known, faults = visit("lessons"), set(), []
    story = user.page.locator(".pm-story")

    def check_symbols(part, place):
        """A symbol must be new where it is declared, and declared where it is new."""
        seen = symbols_in(user.js(VISIBLE_TEXT))
        faults.extend(f"{place}: {symbol}" for symbol in seen - known - dict(part.symbols).keys())
        if user.js("p.panel.story.getBoundingClientRect().bottom > innerHeight"):
            faults.append(f"{place} does not fit")
        return seen

    for number, (name, lesson) in enumerate(LESSONS.items(), 1):
        user.until(f"p.options.course.lesson === '{name}' && p.position === 0")
        deeds = iter(DEEDS[name])
        for at, part in enumerate(lesson.parts):
            place = f"{name}, stop {at + 1}"
            seen = check_symbols(part, place)
            if part.ask or part.question:
                answer(user, False)
                why = user.js("p.moment.answer.why.signs.map(({text}) => text).filter(Boolean)")
                drawn = user.page.locator(".pm-plot").text_content()
                assert all(words in drawn for words in why), place
                assert not user.js("p.inside.open")
                seen |= check_symbols(part, place)
                assert at in user.js("p.course.unfinishedStops")
                user.js("p.root.querySelector('[data-key=\"Try again\"]').click()")
                answer(user, True)
                seen |= check_symbols(part, place)
            if part.goal:
                expect(story).to_contain_text("Try it.")
                while part.goal.corner and not user.js("p.inside.isFinished"):
                    user.js(NEXT_PARTNER if part.inside == "chain" else "p.inside.walker.advance()")
                    seen |= check_symbols(part, place)
                if part.plan:
                    sites = user.js("p.scene.facilities.id.filter((_, i) => p.moment.opening[i])")
                    perform(user, {"opens": sites})
                perform(user, {} if part.goal.corner else next(deeds))
                expect(story).to_contain_text("✓ Goal reached.")
                expect(story).not_to_contain_text("✗")
                seen |= check_symbols(part, place)
            faults += [f"{place}: {s} is not new" for s, _ in part.symbols if s not in seen - known]
            assert len(part.symbols) <= 3
            known |= seen
            if at + 1 < len(lesson.parts):
                user.js("p.step(1)")
        expect(story).to_contain_text("This lesson is done")
        assert f"Course: {number} of 12 done" in user.player.inner_text()
        user.press("Next lesson" if number < len(LESSONS) else "Finish the course")
    expect(user.page.get_by_role("dialog")).to_contain_text("You have finished the course")
    expect(user.page.locator(".pm-score")).to_contain_text(re.compile(r"s: 0 of \d+ right at the"))
    assert faults == []
    user.settle()

    later = visit("lessons")
    assert later.js("[p.options.course.lesson, p.position]") == [name, len(lesson.parts) - 1]
    later.press("Course: 12 of 12 done")
    later.page.once("dialog", lambda dialog: dialog.accept())
    later.press("Start afresh")
    expect(later.page.get_by_role("dialog")).not_to_contain_text("✓ done")
    later.press("21 and 12")
    later.until("p.options.course.lesson === '8-factors'")
    later.tool("Last step")
    later.choose("Variant", re.compile("^Variant: shrink$"))
    later.until("'rounds' in p.scene.stages")
    expect(later.panel).to_contain_text("Try it.")
    later.press("Course: 0 of 12 done")
    later.press("The LP cheats")
    later.until("p.options.course.lesson === '3-fractions'")
    later.tool("Last step")
    perform(later, DEEDS["3-fractions"][1])
    expect(later.panel).to_contain_text("Goal reached")
    later.press("stop 3")
    expect(later.panel).to_contain_text("How much can each take?")
    later.tool("Last step")
    later.fill("Radius", 1)
    later.expect_step("infeasible")
    later.press("Put it back")
    expect(later.panel).to_contain_text("Try it.")
    expect(later.page.locator(".pm-edited")).to_have_count(0)
