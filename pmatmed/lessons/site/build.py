"""Builds the files of an exported course: index.html, the player, and a script for each page.

A page opened from a disk may not fetch data, but may load a script. So each lesson and walkthrough
is a script that hands its data to web/loading.js.
"""

import base64
import gzip
import hashlib
import html
from collections.abc import Callable, Sequence
from pathlib import Path
from string import Template
from typing import TypedDict
from urllib.parse import urlencode

from pmatmed.analysis.pipeline import run_diagnosed
from pmatmed.errors import InputError, PmatmedError
from pmatmed.explain.scene.build import run_scene
from pmatmed.export.offline import player_styles, script_json
from pmatmed.formats.links import fits, pack_bytes
from pmatmed.formats.samples import load_sample
from pmatmed.geo.projection import Projection
from pmatmed.lessons.site.prepared import prepare
from pmatmed.lessons.site.selection import Chosen, short_hash
from pmatmed.player.bundle import classic_script
from pmatmed.rounding.variants import default_variant
from pmatmed.solver.progress import Progress

GENERATOR = "pmatmed course"
DATA_CALL = "pmatmedLoaded("
"""How each script of data begins."""

WEB = Path(__file__).parent / "web"
_WALKTHROUGHS = (
    *("lake-villages", "town-and-hamlets", "district-quotas", "clinic-teams"),
    *("radial-grid", "travel-times", "soho-pumps", "us-cities"),
)


class Page(TypedDict):
    name: str
    title: str
    file: str
    app: str
    """The same page in the live app, or "" if there is none."""


class LessonPage(Page):
    number: str
    """A built-in lesson keeps its number, since the lessons refer to each other by it."""
    tasks: list[str]
    key: str
    """Names the lesson in SCORM's suspend data. It changes if the tasks do."""


class Walkthrough(Page):
    description: str


class Contents(TypedDict):
    """What index.html tells web/main.js."""

    title: str
    app: str
    lessons: list[LessonPage]
    walkthroughs: list[Walkthrough]


def build_site(
    lessons: Sequence[Chosen], title: str, app: str, notify: Callable[[str], None]
) -> tuple[dict[str, bytes], Contents]:
    """Return each file by its path, and what they hold. `app` is the live app's address, or ""."""
    files: dict[str, bytes] = {}

    def add(path: str, text: str) -> str:
        """Add a file, and return an address that changes with it, so that no cache is stale."""
        files[path] = text.encode()
        return f"{path}?{hashlib.sha256(files[path]).hexdigest()[:10]}"

    contents: Contents = {
        "title": title,
        "app": app,
        "lessons": [_lesson(chosen, app, add, notify) for chosen in lessons],
        "walkthroughs": [_walkthrough(name, app, add) for name in _WALKTHROUGHS],
    }
    index = Template(
        (WEB.parent / "templates" / "index.html").read_text(encoding="utf-8")
    ).substitute(
        generator=GENERATOR,
        title=html.escape(title),
        style=player_styles() + (WEB / "site.css").read_text(encoding="utf-8"),
        contents=script_json(contents),
        script=add("player.js", classic_script(WEB / "main.js")),
    )
    return {"index.html": index.encode(errors="replace"), **files}, contents


def _lesson(
    chosen: Chosen, app: str, add: Callable[[str, str], str], notify: Callable[[str], None]
) -> LessonPage:
    name, lesson, path = chosen
    try:
        data, tasks, problems = prepare(lesson)
    except PmatmedError as error:
        raise InputError(f"{path or name}: its example cannot be solved. {error}") from None
    query = (
        {"lesson": "own", "own": pack_bytes(lesson.source.encode())} if path else {"lesson": name}
    )
    if app and not fits(query):
        problems.append("it is too large for a link to the app.")
    for problem in problems:
        notify(f"{path or name}: {problem}")
    return {
        "name": name,
        "title": lesson.title,
        "file": add(f"lessons/{name}.js", _data_script(data)),
        "app": f"{app}/lessons?{urlencode(query)}" if app and fits(query) else "",
        "number": "" if path else name.partition("-")[0],
        "tasks": tasks,
        "key": short_hash(f"{name} {tasks}"),
    }


def _walkthrough(name: str, app: str, add: Callable[[str, str], str]) -> Walkthrough:
    instance = load_sample(name)
    scene = run_scene(
        run_diagnosed(instance, default_variant(instance), Progress()), Projection.of(instance)
    )
    return {
        "name": name,
        "title": instance.name,
        "file": add(f"walkthroughs/{name}.js", _data_script(scene)),
        "app": app and f"{app}/?sample={name}",
        "description": instance.description,
    }


def _data_script(data: object) -> str:
    """Compressed, since a lesson holds a whole scene for each choice."""
    packed = base64.b64encode(gzip.compress(script_json(data).encode(), mtime=0)).decode()
    return f'{DATA_CALL}"{packed}");\n'
