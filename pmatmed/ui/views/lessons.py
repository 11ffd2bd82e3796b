"""Lessons: chosen steps of a live instance, with a teacher's words and questions."""

from functools import lru_cache

import streamlit as st

from pmatmed.errors import InputError
from pmatmed.figures.scene import with_lesson
from pmatmed.formats.files import File
from pmatmed.formats.links import pack_bytes, unpack_bytes, variant_query
from pmatmed.model.fields import shown
from pmatmed.story.lessons import Lesson, built_in_lessons, copy_with_instance, read_lesson
from pmatmed.story.script import GLOSSARY
from pmatmed.ui import addresses, canvas, tab, widgets
from pmatmed.ui.outcomes import Outcome, action
from pmatmed.ui.page import Event, Page, reopen_main
from pmatmed.ui.session import Session
from pmatmed.ui.workspace import Workspace

_CANVAS, _OWN = "lesson-canvas", "own"


@lru_cache(maxsize=8)
def _read(source: str) -> Lesson:
    return read_lesson(File("Your lesson", source.encode()))


def _lessons(state: Session) -> dict[str, Lesson]:
    try:
        return built_in_lessons() | {_OWN: _read(state.notes["own lesson"])}
    except (KeyError, InputError):
        return dict(built_in_lessons())


def _begin(state: Session, name: str) -> Workspace:
    lesson = _lessons(state)[name]
    workspace = state.add(Workspace(lesson.instance, "", "lesson"))
    workspace.set_variant(lesson.variant)
    state.notes["lesson"] = state.stored["lesson"] = name
    return workspace


def _workspace(state: Session) -> Workspace:
    lessons, name = _lessons(state), state.notes.get("lesson", "")
    if name not in lessons:
        return _begin(state, next(iter(lessons)))
    return state.spaces.get("lesson") or _begin(state, name)


def _choose(state: Session, event: Event) -> None:
    if event.get("value") in _lessons(state):
        _begin(state, event["value"])


def _restart(state: Session, _: Event) -> None:
    _choose(state, {"value": state.notes.get("lesson")})


def _address(state: Session, workspace: Workspace) -> addresses.Query:
    """The lesson's name, and only what differs from the lesson."""
    name = state.notes["lesson"]
    lesson, query = _lessons(state)[name], {"lesson": name}
    if name == _OWN and addresses.fits(whole := query | {_OWN: pack_bytes(lesson.source.encode())}):
        query = whole
    if workspace.instance != lesson.instance:
        return addresses.address_of(workspace, query)
    return query | (variant_query(workspace.variant) if workspace.variant != lesson.variant else {})


def _reopen(state: Session, query: addresses.Query, epoch: str) -> None:
    if "lesson" not in query:
        # The first release put the main page's instance in every page's address.
        reopen_main(state, query, epoch)
        return
    before = state.notes.get("lesson"), state.notes.get("own lesson")
    try:
        name = _named(state, query)
    except InputError as error:
        _workspace(state).warn(f"{error} Another lesson is shown instead.")
        return
    same = before == (name, state.notes.get("own lesson"))
    workspace, lesson = _workspace(state) if same else _begin(state, name), _lessons(state)[name]
    addresses.reopen(
        workspace, query, epoch, usual=lesson.instance, variant=lesson.variant, step=""
    )


def _named(state: Session, query: addresses.Query) -> str:
    """The lesson that an address names, in full or by its number, or that it holds."""
    wanted = query["lesson"]
    if wanted == _OWN and _OWN in query:
        state.notes["own lesson"] = read_lesson(File("The link", unpack_bytes(query[_OWN]))).source
    for name in _lessons(state):
        if wanted in (name, name.partition("-")[0]):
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
    following = names[names.index(name) + 1 :][:1]
    onward = [action("Next lesson", "end", type="lesson", value=other) for other in following]
    canvas.show_workspace(
        _CANVAS,
        workspace,
        _taught(outcome, lesson),
        beyond=False,
        actions=[*onward, *[a for a in outcome.actions if not outcome.run]],
    )


def _taught(outcome: Outcome, lesson: Lesson) -> Outcome:
    if outcome.run is None:
        return outcome
    known = st.session_state.get("taught")
    if not known or known[0] is not outcome or known[1] != lesson.source:
        taught = Outcome(with_lesson(outcome.scene, outcome.run, lesson), outcome.run)
        known = st.session_state["taught"] = outcome, lesson.source, taught
    result: Outcome = known[2]
    return result


def _files(state: Session, lesson: Lesson, workspace: Workspace) -> None:
    instance, variant = workspace.instance, workspace.variant
    st.download_button(
        "Copy it, with the instance as it is now",
        lambda: copy_with_instance(lesson, instance, variant),
        "lesson.toml",
        on_click="ignore",
        icon=":material/download:",
        width="stretch",
    )

    def load() -> None:
        state.notes.pop("lesson problem", None)
        if upload := tab.state()["lesson-upload"]:
            try:
                state.notes["own lesson"] = read_lesson(File(upload.name, upload.getvalue())).source
            except InputError as error:
                state.notes["lesson problem"] = str(error)
            else:
                _begin(state, _OWN)

    upload = st.file_uploader(
        "Load a lesson of your own (TOML)",
        key="lesson-upload",
        on_change=tab.in_turn(load),
        max_upload_size=1,
    )
    if upload and (problem := state.notes.get("lesson problem")):
        widgets.say(problem, "error")


PAGE = Page(
    "Lessons",
    draw,
    _workspace,
    _address,
    _reopen,
    own_keys=("lesson", _OWN),
    events={"lesson": _choose, "restart": _restart},
)
