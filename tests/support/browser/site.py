"""A reader of an exported course, and a static host for it."""

import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

from playwright.sync_api import expect

from tests.support.lessons import DEEDS

# A reader who tries each facility in turn, until the chain accepts one.
NEXT_PARTNER = """[...p.root.querySelectorAll('button.pm-facility').keys()].some((row) => {
  const before = String(p.inside.chain.rows);
  p.inside.chain.pick(row);
  return String(p.inside.chain.rows) !== before;
}) || Promise.reject('the chain is stuck')"""


def answer(user, correct):
    wanted = str(correct).lower()
    user.js(f"p.answer(p.moment.step.question.options.find(({{correct}}) => correct === {wanted}))")


def finish_lesson(user, name, lesson):
    """Answer each question rightly and reach each goal. Returns, by stop, which choices reach."""
    user.until(f"p.options.course.lesson === '{name}'")
    story, plans, outcomes = user.page.locator(".pm-story"), iter(DEEDS.get(name, ())), {}
    for at, part in enumerate(lesson.parts):
        user.js(f"p.go({at})")
        if part.ask or part.question:
            answer(user, True)
        if not part.goal:
            continue
        expect(story).to_contain_text("Try it.")
        while part.goal.corner and not user.js("p.inside.isFinished"):
            user.js(NEXT_PARTNER if part.inside == "chain" else "p.inside.walker.advance()")
        if part.plan:
            opened = user.js("p.scene.facilities.id.filter((_, i) => p.moment.opening[i])")
            for site in {*opened} ^ {*next(plans)["opens"]}:
                user.click(site)
        for choice in part.goal.choices:
            user.tool(choice.label)
            outcomes.setdefault(at, []).append("Goal reached" in story.inner_text())
        if not part.goal.choices:
            expect(story).to_contain_text("✓ Goal reached.")
    expect(story).to_contain_text("This lesson is done")
    return outcomes


class _Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@contextmanager
def hosted(folder):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_Quiet, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()
