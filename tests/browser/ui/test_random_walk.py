"""A hasty user on a slow line, against a simple model of what was asked for.

PMATMED_WALKS=20 walks that many seeds instead of one.
"""

import os
import random
from dataclasses import dataclass, field, replace

import pytest
from playwright.sync_api import expect

from pmatmed.formats.samples import load_sample
from pmatmed.lessons.course import built_in_lessons
from tests.support.browser.visitor import TOOLBARS

MOVES = 60
SAMPLES = ("lake-villages", "own-pair", "mutual-halves")
STAGES = {"Instance": "instance", "LP": "lp", "Filter": "filter", "Balls": "balls"}
VARIANTS = ("radius", "cost")


@dataclass(frozen=True)
class Drawing:
    """Neither kind of edit can make an instance infeasible, so every stage stays in reach."""

    sample: str
    document: int = 0
    demands: tuple = ()
    added: int = 0

    def expected(self):
        instance = load_sample(self.sample)
        demands = {client.id: client.demand for client in instance.clients} | dict(self.demands)
        return [instance.name, [*demands.values()], len(instance.facilities) + self.added]


@dataclass
class WorkspaceModel:
    history: list
    stage: str
    at: int = 0
    variant: str = "radius"
    seen: int = 0
    """The document that the user last saw on the canvas. Only that one can be edited."""

    @property
    def now(self):
        return self.history[self.at]

    def add(self, drawing):
        self.history[self.at + 1 :] = [drawing]
        self.at += 1


@dataclass
class Walk:
    user: object
    rng: random.Random
    page: str = "Step through"
    lesson: int = 1
    main: WorkspaceModel = field(
        default_factory=lambda: WorkspaceModel([Drawing("lake-villages")], "instance")
    )
    challenge: WorkspaceModel = field(
        default_factory=lambda: WorkspaceModel([Drawing("challenge-start")], "result")
    )

    @property
    def model(self):
        return self.challenge if self.page == "Challenge" else self.main

    def moves(self):
        on_canvas = [self.demand, self.add, self.cancel_drag, self.step, self.step, self.variant]
        on_canvas += [self.undo] * 2 if self.model.at > 0 else []
        on_canvas += [self.redo] * 2 if self.model.at < len(self.model.history) - 1 else []
        own = {
            "Step through": [*on_canvas, self.sample] * 2,
            "Challenge": on_canvas,
            "Lessons": [self.choose_lesson] * 2,
            "Trade-offs": [self.sample] * 2,
            "Side by side": [self.sample] * 2,
        }
        return [*own[self.page], self.leave, self.leave, self.leave, self.reload]

    def look(self):
        if self.model.seen != self.model.now.document:
            self.user.settle()
            self.model.seen = self.model.now.document

    def demand(self):
        self.look()
        name = self.rng.choice(load_sample(self.model.now.sample).clients).id
        value = self.rng.randrange(10, 10_000)
        self.user.js(f"p.editor.set({{kind: 'clients', id: {name!r}}}, {{demand: {value}}})")
        self.model.add(replace(self.model.now, demands=(*self.model.now.demands, (name, value))))

    def add(self):
        self.look()
        self.user.page.locator(".pm-surface").press("f")
        self.model.add(replace(self.model.now, added=self.model.now.added + 1))

    def cancel_drag(self):
        """A drag that is given up changes nothing, wherever it went and whatever was answered."""
        self.look()
        mouse, name = self.user.page.mouse, self.user.js("p.scene.clients.id[0]")
        x, y = self.user.spot(name)
        mouse.move(x, y)
        mouse.down()
        mouse.move(x + self.rng.choice([-150, 20]), y + 20, steps=3)
        self.user.page.keyboard.press("Escape")
        mouse.up()

    def step(self):
        label, self.model.stage = self.rng.choice([*STAGES.items()])
        self.user.tool(label)

    def undo(self, by=-1):
        document = self.model.now.document
        self.user.tool("Undo" if by < 0 else "Redo")
        self.model.at += by
        self.model.seen = self.model.seen if self.model.now.document == document else None

    def redo(self):
        self.undo(1)

    def pick(self, label, options):
        """Any option but the one that the menu shows: choosing that is no change."""
        self.user.menu(label).click()
        shown = self.user.menu(label).input_value()
        key = self.rng.choice([key for key, words in options.items() if words != shown])
        self.user.menu(label).get_by_role("option", name=options[key], exact=True).click()
        return key

    def variant(self):
        self.model.variant = self.pick("Variant", {v: f"Variant: {v}" for v in VARIANTS})

    def sample(self):
        name = self.pick("Sample", {name: load_sample(name).name for name in SAMPLES})
        self.model.add(Drawing(name, document=self.rng.random()))
        self.model.stage = "instance"

    def choose_lesson(self):
        self.lesson = self.pick("Lesson", lesson_titles())

    def leave(self):
        self.page = self.rng.choice([p for p in [*TOOLBARS, "Step through"] if p != self.page])
        self.user.go(self.page)

    def reload(self):
        self.user.reload()

    def check(self):
        user, model = self.user, self.model
        query = user.query()
        expect(user.page.locator(f".st-key-toolbar-{TOOLBARS[self.page]}")).to_be_visible()
        if self.page == "Lessons":
            expect(user.menu("Lesson")).to_have_value(lesson_titles()[self.lesson])
            assert query["lesson"].startswith(f"{self.lesson}-")
            return
        shared = user.shared()
        held = shared.instance
        assert [held.name, held.demands.tolist(), len(held.facilities)] == model.now.expected()
        assert (shared.variant.name, shared.step.partition(".")[0]) == (model.variant, model.stage)
        if self.page in ("Trade-offs", "Side by side"):
            return
        expect(user.menu("Variant")).to_have_value(f"Variant: {model.variant}")
        drawn = "[p.scene.name, p.scene.clients.demand, p.scene.facilities.id.length]"
        assert user.js(drawn) == model.now.expected()
        assert user.js("[p.moment.step.stage, p.wanted]") == [model.stage, shared.step]
        assert user.js("p.scene.checks.some(c => c.formula.includes('36'))") == (
            model.variant == "cost"
        )
        able = [user.player.get_by_role("button", name=n).is_enabled() for n in ("Undo", "Redo")]
        assert able == [model.at > 0, model.at < len(model.history) - 1]


def lesson_titles():
    return {n: f"{n}. {one.title}" for n, one in enumerate(built_in_lessons().values(), 1)}


@pytest.mark.parametrize("seed", range(1, 1 + int(os.environ.get("PMATMED_WALKS", 1))))
def test_what_is_shown_is_what_was_asked_for(visit, usual_profile, server, seed):
    usual_profile.add_cookies([{"name": "dawdle", "value": str(seed), "url": server.url}])
    try:
        user = visit("challenge?goal=radius")
        user.go("Step through")
        walk = Walk(user, random.Random(seed))
        for number in range(1, MOVES + 1):
            move = walk.rng.choice(walk.moves())
            print(number, walk.page, move.__name__)
            move()
            if number % 6 == 0:
                walk.check()
        for walk.page in TOOLBARS:
            walk.user.go(walk.page)
            walk.check()
    finally:
        usual_profile.clear_cookies()
