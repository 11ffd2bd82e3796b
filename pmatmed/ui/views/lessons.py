"""Lessons: chosen steps of a live instance, with a teacher's words and questions."""

import json
import re
from functools import lru_cache, partial
from typing import Any

import streamlit as st

from pmatmed.errors import InputError, PmatmedError
from pmatmed.explain.steps.narrative import GLOSSARY
from pmatmed.formats.files import File
from pmatmed.formats.links import STEP, fits, pack_bytes, unpack_bytes, variant_query
from pmatmed.lessons.course import TASKS_IN_0_1, built_in_lessons, built_in_name
from pmatmed.lessons.file_format import Lesson, copy_with_instance, read_lesson
from pmatmed.lessons.route import tasks_of
from pmatmed.lessons.scene import lesson_parts
from pmatmed.model.fields import shown
from pmatmed.ui import widgets
from pmatmed.ui.bridge import canvas, connection
from pmatmed.ui.page import Event, Page, reopen_main
from pmatmed.ui.state import urls
from pmatmed.ui.state.history import is_light
from pmatmed.ui.state.outcomes import Outcome, OutcomeCache, to_json
from pmatmed.ui.state.previews import Addition
from pmatmed.ui.state.session import Session
from pmatmed.ui.state.workspace import Workspace
from pmatmed.ui.workers import jobs

_CANVAS, _OWN = "lesson-canvas", "own"
_PICKED, _STOP = "lesson sites", "lesson stop"
_cache = OutcomeCache()


@lru_cache(maxsize=8)
def _read(source: str) -> Lesson:
    return _read_file(File("Your lesson", source.encode()))


def _read_file(file: File) -> Lesson:
    return jobs.call(partial(read_lesson, file))


def _lessons(state: Session) -> dict[str, Lesson]:
    try:
        return built_in_lessons() | {_OWN: _read(state.notes["own lesson"])}
    except (KeyError, PmatmedError):
        return dict(built_in_lessons())


def _begin(state: Session, name: str) -> Workspace:
    lesson = _lessons(state)[name]
    workspace = state.add(Workspace(lesson.instance, "", "lesson"))
    workspace.set_variant(lesson.variant)
    state.notes["lesson"] = state.stored["lesson"] = name
    state.notes.pop(_PICKED, None)
    state.stored.pop(_STOP, None)
    return workspace


def _workspace(state: Session) -> Workspace:
    lessons, name = _lessons(state), state.notes.get("lesson", "")
    if name not in lessons:
        return _resume(state)
    return state.workspaces.get("lesson") or _begin(state, name)


def _resume(state: Session) -> Workspace:
    """Begin the lesson, at the stop, where this browser last left the course."""
    course, (name, stop) = built_in_lessons(), (state.stored.get(k, "") for k in ("lesson", _STOP))
    workspace = _begin(state, name if name in course else next(iter(course)))
    if name in course and re.fullmatch(STEP, stop):
        workspace.step = state.stored[_STOP] = stop
    return workspace


def _store_stop(state: Session, event: Event) -> None:
    if event.get("space") == "lesson":
        state.stored |= {"lesson": state.notes.get("lesson", ""), _STOP: _workspace(state).step}


def _picked(state: Session) -> list[str]:
    """The ids of the sites that the reader has opened by hand."""
    try:
        return [*map(str, json.loads(state.notes.get(_PICKED, "[]")))]
    except (ValueError, TypeError):
        return []


def _pick(state: Session, event: Event) -> None:
    sites = {site.id for site in _workspace(state).instance.facilities}
    state.notes[_PICKED] = json.dumps(sorted(sites & ({*_picked(state)} ^ {str(event.get("id"))})))


def _restore(state: Session, _: Event) -> None:
    """Restore the lesson's own instance and variant, at the same stop. This can be undone."""
    workspace = _workspace(state)
    lesson = _lessons(state)[state.notes["lesson"]]
    if workspace.instance != lesson.instance:
        workspace.change(lambda _: lesson.instance)
    workspace.set_variant(lesson.variant)


def _choose(state: Session, event: Event) -> None:
    if event.get("value") in _lessons(state):
        _begin(state, event["value"])


def _restart(state: Session, _: Event) -> None:
    _choose(state, {"value": state.notes.get("lesson")})


def _address(state: Session, workspace: Workspace) -> urls.Query:
    """The lesson's name, with the instance and variant only if the reader has changed them."""
    name = state.notes["lesson"]
    lesson, query = _lessons(state)[name], {"lesson": name}
    if name == _OWN and fits(whole := query | {_OWN: pack_bytes(lesson.source.encode())}):
        query = whole
    if workspace.instance != lesson.instance:
        return urls.address_of(workspace, query)
    return query | (variant_query(workspace.variant) if workspace.variant != lesson.variant else {})


def _reopen(state: Session, query: urls.Query, document_id: str) -> None:
    if "lesson" not in query:
        # The first release put the main page's instance in every page's address.
        reopen_main(state, query, document_id)
        return
    before = state.notes.get("lesson"), state.notes.get("own lesson")
    try:
        name = _lesson_in(state, query)
    except PmatmedError as error:
        _workspace(state).warn(f"{error} Another lesson is shown instead.")
        return
    same = before == (name, state.notes.get("own lesson"))
    workspace, lesson = _workspace(state) if same else _begin(state, name), _lessons(state)[name]
    urls.reopen(
        workspace, query, document_id, instance=lesson.instance, variant=lesson.variant, step=""
    )


def _lesson_in(state: Session, query: urls.Query) -> str:
    """The name of the lesson that a query gives: by name, by number, or as a packed file."""
    wanted = query["lesson"]
    if wanted == _OWN and _OWN in query:
        state.notes["own lesson"] = _read_file(File("The link", unpack_bytes(query[_OWN]))).source
    if (name := built_in_name(wanted) or wanted) in _lessons(state):
        return name
    if wanted == _OWN:
        raise InputError("This address is of a lesson too large for a link; ask for its file.")
    raise InputError(f"There is no lesson {shown(wanted)}.")


def draw(state: Session) -> None:
    workspace, lessons = _workspace(state), _lessons(state)
    name, names = state.notes["lesson"], [*lessons]
    lesson, outcome = lessons[name], workspace.outcome()

    with widgets.toolbar("lessons"):
        titles = {key: f"{place + 1}. {lessons[key].title}" for place, key in enumerate(names)}
        widgets.menu("Lesson", titles, name, "lesson", workspace, 540)
        widgets.variant_picker(workspace, outcome.run)
        st.space("stretch")
        with st.popover("Glossary"), st.container(width=640):
            rows = [[e["symbol"], e["name"], e["meaning"]] for e in GLOSSARY]
            widgets.table(["Symbol", "Name", "Meaning"], rows, subscripts=True)
        with st.popover("Lesson file"), st.container(width=380):
            widgets.event_button("Start this lesson again", "restart", workspace, width="stretch")
            _files(state, lesson, workspace)
    course = {
        "lesson": name,
        "lessons": _syllabus(),
        "changed": (workspace.instance, workspace.variant) != (lesson.instance, lesson.variant),
    }
    picked = _picked(state)
    parts = partial(lesson_parts, projection=workspace.projection, lesson=lesson, picked=picked)
    canvas.show_workspace(
        _CANVAS,
        workspace,
        _with_lesson(workspace, outcome, parts, (outcome.revision, lesson.source, *picked)),
        scene_parts=parts,
        beyond=False,
        actions=[] if outcome.run else outcome.actions,
        course=course,
    )


def _syllabus() -> list[dict[str, Any]]:
    """Each lesson's title and tasks. Only the browser knows which tasks are done."""
    return [
        {
            "name": name,
            "title": lesson.title,
            "tasks": tasks_of(lesson),
            "earlier": TASKS_IN_0_1.get(name),
        }
        for name, lesson in built_in_lessons().items()
    ]


def _with_lesson(workspace: Workspace, outcome: Outcome, parts: Addition, key: object) -> Outcome:
    """`outcome` with the lesson's route in its scene. `key` tells all that this depends on."""
    if (run := outcome.run) is None:
        return outcome

    def extend() -> Outcome:
        if known := _cache.get(key):
            return known
        extended = outcome.extended(workspace.jobs.call(lambda: to_json(parts(run))))
        return _cache.put(key, extended) if is_light(run.instance) else extended

    return widgets.memoised("lesson outcome", (key,), extend)


def _files(state: Session, lesson: Lesson, workspace: Workspace) -> None:
    instance, variant = workspace.instance, workspace.variant
    copy = partial(copy_with_instance, lesson, instance, variant)
    widgets.download("Copy it, with the instance as it is now", "lesson.toml", copy, workspace)

    def load() -> None:
        state.notes.pop("lesson problem", None)
        if upload := connection.widget_values()["lesson-upload"]:
            try:
                state.notes["own lesson"] = _read_file(File(upload.name, upload.getvalue())).source
            except PmatmedError as error:
                state.notes["lesson problem"] = str(error)
            else:
                _begin(state, _OWN)

    upload = st.file_uploader(
        "Load a lesson of your own (TOML)",
        key="lesson-upload",
        on_change=connection.in_turn(load),
        max_upload_size=1,
    )
    if upload and (problem := state.notes.get("lesson problem")):
        widgets.plain_text(problem, "error")


PAGE = Page(
    "Lessons",
    draw,
    _workspace,
    _address,
    _reopen,
    own_keys=("lesson", _OWN),
    events={
        "lesson": _choose,
        "restart": _restart,
        "restore": _restore,
        "hand": _pick,
        "step": _store_stop,
    },
)
