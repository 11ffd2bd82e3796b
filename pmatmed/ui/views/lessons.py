"""Lessons: chosen steps of a live instance, with a teacher's words and questions."""

import streamlit as st

from pmatmed.errors import InputError
from pmatmed.figures.scene import with_lesson
from pmatmed.formats.files import File
from pmatmed.story.lessons import Lesson, built_in_lessons, copy_with_instance, read_lesson
from pmatmed.story.script import GLOSSARY
from pmatmed.ui import canvas, session, widgets
from pmatmed.ui.outcomes import Outcome, action
from pmatmed.ui.workspace import Workspace

_CANVAS, _OWN = "lesson-canvas", "own"


def page() -> None:
    state = session.current()
    lessons = dict(built_in_lessons())
    if source := state.notes.get("own lesson"):
        lessons[_OWN] = read_lesson(File("Your lesson", source.encode()))
    names = [*lessons]

    def begin(name: str) -> None:
        lesson = lessons[name]
        state.notes["lesson"], state.others["lesson"] = name, Workspace(lesson.instance, "")
        state.others["lesson"].set_variant(lesson.variant)

    if state.notes.get("lesson") not in lessons or "lesson" not in state.others:
        begin(names[0] if state.notes.get("lesson") not in lessons else state.notes["lesson"])
    if "next" in canvas.receive(_CANVAS, state.others["lesson"]):
        begin(names[(names.index(state.notes["lesson"]) + 1) % len(names)])
    name, workspace = state.notes["lesson"], state.others["lesson"]
    lesson, outcome = lessons[name], workspace.outcome()

    with widgets.toolbar("lessons"):
        titles = {key: f"{place + 1}. {lessons[key].title}" for place, key in enumerate(names)}
        widgets.bound(
            st.selectbox,
            "Lesson",
            f"lesson-{hash(tuple(titles.values()))}",
            name,
            begin,
            options=names,
            format_func=titles.get,
            label_visibility="collapsed",
            width=540,
        )
        widgets.variant_picker(workspace, outcome.run)
        st.space("stretch")
        glossary = st.popover("Glossary", key="glossary", on_change="rerun")
        with st.popover("Lesson file"), st.container(width=380):
            st.button("Start this lesson again", on_click=begin, args=[name], width="stretch")
            _files(state, lesson, workspace)
    onward = [action("Next lesson", "end", type="next")] * (name != names[-1])
    taught = _taught(outcome, lesson)
    canvas.show_workspace(
        _CANVAS,
        workspace,
        taught,
        keeps="lesson",
        beyond=False,
        actions=[*onward, *[a for a in outcome.actions if not outcome.run]],
    )
    if glossary.open:
        with glossary, st.container(width=640):
            widgets.table(
                ["Symbol", "Name", "Meaning"],
                [[e["symbol"], e["name"], e["meaning"]] for e in GLOSSARY],
                subscripts=True,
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


def _files(state: session.Session, lesson: Lesson, workspace: Workspace) -> None:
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
        st.session_state["lesson-problem"] = ""
        if upload := st.session_state["lesson-upload"]:
            try:
                state.notes["own lesson"] = read_lesson(File(upload.name, upload.getvalue())).source
            except InputError as error:
                st.session_state["lesson-problem"] = str(error)
            else:
                state.notes["lesson"] = _OWN
                del state.others["lesson"]

    st.file_uploader(
        "Load a lesson of your own (TOML)", key="lesson-upload", on_change=load, max_upload_size=1
    )
    if problem := st.session_state.get("lesson-problem"):
        widgets.say(problem, "error")
