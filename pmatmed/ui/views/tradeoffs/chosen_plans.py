"""Tracks which two plans the Trade-offs page shows, and the plan that the user builds by hand.

The URL's `a` and `b` are kept in `Session.choices`. The user's plan is too long for that,
so it is kept in `Session.notes`, and appears in the URL as `mine`.
"""

import json
import re
from collections.abc import Callable, Iterable

import streamlit as st

from pmatmed.formats import links
from pmatmed.model import fields
from pmatmed.model.instance import Instance
from pmatmed.tradeoffs.named_plans import MINE, TRIP, NamedPlan, PlanChoices
from pmatmed.tradeoffs.questions.answers import Answers
from pmatmed.ui.page import Event, reopen_main
from pmatmed.ui.state import urls
from pmatmed.ui.state.session import Session
from pmatmed.ui.state.urls import Query
from pmatmed.ui.state.workspace import Workspace

PATH, JOB = "tradeoffs", "frontier"
_DOCUMENT, _OWN, _KEPT = "plans of", "own plan", "plans kept"
"""Keys of `Session.notes`."""
_CLOSED, _SHOWN = "sites closed", "plans shown"
"""Keys of Streamlit's session state, for what need not outlast a reload."""
_LONGEST_KEY = 30


def settings(session: Session) -> dict[str, str]:
    """Return the page's URL settings. Opening another instance resets those about this one."""
    chosen = session.choices.setdefault(PATH, {})
    if session.notes.get(_DOCUMENT) != session.main.document_id:
        session.notes[_DOCUMENT] = session.main.document_id
        session.notes.pop(_OWN, None)
        st.session_state.pop(_CLOSED, None)
        session.notes.pop(_KEPT, None)
        for name in ("a", "b", "free", "sites", "within", "by", "least", "most", "empty", "title"):
            chosen.pop(name, None)
    return chosen


def shown(session: Session, answers: Answers) -> tuple[PlanChoices, NamedPlan, NamedPlan]:
    """The plans to show. After a change of instance, they are the last ones' equivalents."""
    chosen, instance = settings(session), answers.frontier.instance
    choices = PlanChoices(answers, own_sites(session, instance))
    asked = session.main.document_id, chosen.get("a"), chosen.get("b")
    last_asked, last_instance, lasting = st.session_state.get(_SHOWN, (None, None, {}))
    if last_asked == asked and last_instance is not instance:
        chosen |= {side: key for side, key in lasting.items() if side in chosen}
        session.notes[_KEPT] = "true"
    pair = choices.pair(chosen.get("a", ""), chosen.get("b", ""))
    # A plan that is still being sought, and has a stand-in, keeps its own key.
    lasting = {
        side: choices.lasting_key(plan)
        if chosen[side] == plan.key or _is_limit(chosen[side])
        else chosen[side]
        for side, plan in zip("ab", pair, strict=True)
        if side in chosen
    }
    asked = session.main.document_id, chosen.get("a"), chosen.get("b")
    st.session_state[_SHOWN] = asked, instance, lasting
    return choices, *pair


def _is_limit(key: str) -> bool:
    return key[:1].isdigit()


def kept_remark(session: Session, choices: PlanChoices, before: NamedPlan, after: NamedPlan) -> str:
    """Say what the last change of a control did to the two plans."""
    if _KEPT not in session.notes:
        return ""
    said = []
    for side, plan in (("a", before), ("b", after)):
        name, key = f"“{plan.name}”", settings(session).get(side, "")
        if key.startswith(TRIP) and choices.pick(key):
            longest = choices.amounts.length(float(key.removeprefix(TRIP)))
            name = f"the nearest to its longest trip of {longest}"
        said.append(f"{side.upper()} is {name}")
    return f"For the new settings, {' and '.join(said)}."


def own_sites(session: Session, instance: Instance) -> list[int]:
    """Return the user's plan among the sites of `instance`: with the kept ones, if there is one."""
    settings(session)
    try:
        names = {*json.loads(session.notes.get(_OWN, "[]"))}
    except (ValueError, TypeError):  # the browser's copy is damaged
        return []
    sites = enumerate(instance.facilities)
    return [i for i, site in sites if site.id in names or (names and site.keep)]


def set_own(session: Session, instance: Instance, sites: Iterable[int]) -> bool:
    """Make these sites of `instance` the user's plan. Or else say why not, and return False."""
    workspace, opened, facilities = session.main, {*sites}, instance.facilities
    settings(session)
    if shut := [site.id for i, site in enumerate(facilities) if site.keep and i not in opened]:
        workspace.warn(f"{fields.shown(shut[0])} is kept open in every plan. Edit can release it.")
    elif not opened:
        workspace.warn("A plan needs a site. Open another one before you shut this.")
    else:
        workspace.notice = None
        session.notes[_OWN] = json.dumps([facilities[i].id for i in sorted(opened)])
    return bool(opened) and not shut


def _latest(session: Session) -> tuple[PlanChoices, NamedPlan, NamedPlan] | None:
    job = session.main.jobs.find(JOB)
    return shown(session, job.results[-1]) if job and job.results else None


def choose(session: Session, side: str, key: str) -> None:
    """Show a plan on one side. The user's own starts as a copy of the plan that it replaces."""
    if key == MINE and (latest := _latest(session)) and not latest[0].pick(MINE):
        edit(session, side, lambda sites: sites)
    settings(session)[side] = key[:_LONGEST_KEY]
    session.notes.pop(_KEPT, None)


def edit(session: Session, side: str, change: Callable[[set[int]], set[int]]) -> None:
    """Change the plan on one side. The plan that it came from moves to the other side."""
    if not (latest := _latest(session)):
        return
    choices, *pair = latest
    origin = pair["ab".index(side)]
    instance, sites = choices.instance, {*origin.plan.solution.open.tolist()}
    if set_own(session, instance, changed := change(sites)):
        closed = {*sites, *(closed_sites(instance) if origin.key == MINE else ())} - changed
        st.session_state[_CLOSED] = {instance.facilities[site].id for site in closed}
        other = {} if origin.key == MINE else {"b" if side == "a" else "a": origin.key}
        settings(session).update({side: MINE} | other)
        session.notes.pop(_KEPT, None)


def closed_sites(instance: Instance) -> list[int]:
    """The sites that the user has closed in their own plan, and so does not want offered."""
    closed = st.session_state.get(_CLOSED, ())
    return [i for i, site in enumerate(instance.facilities) if site.id in closed]


def _chosen(session: Session, event: Event) -> None:
    choose(session, event["type"].removeprefix("plan-"), fields.text(event.get("value"), "plan"))


def _clicked(session: Session, event: Event) -> None:
    if event.get("document_id") == session.main.document_id:
        side = "a" if settings(session).get("a") == MINE else "b"
        edit(session, side, _sites_named(session, event.get("id")).symmetric_difference)


def _closed(session: Session, event: Event) -> None:
    if site := _sites_named(session, event.get("value")):
        edit(session, "b", lambda sites: sites - site)


def _sites_named(session: Session, name: object) -> set[int]:
    job = session.main.jobs.find(JOB)
    facilities = job.instance.facilities if job and job.instance else ()
    return {i for i, site in enumerate(facilities) if site.id == name}


EVENTS = {"plan-a": _chosen, "plan-b": _chosen, "site": _clicked, "close-site": _closed}


def address(session: Session, workspace: Workspace) -> Query:
    """Build the URL's query. `mine` holds indices, so it is left out unless the instance is in."""
    usual = urls.address_of(workspace)
    mine = {MINE: ".".join(map(str, own_sites(session, workspace.instance)))}
    if mine[MINE] and usual.keys() & {"i", "sample"} and links.fits(mine):
        return urls.address_of(workspace, mine)
    return usual


def reopen(session: Session, query: Query, document_id: str) -> None:
    reopen_main(session, query, document_id)
    settings(session)
    if MINE not in query or not query.keys() & {"i", "sample"}:
        return
    instance = session.main.instance
    readable = re.fullmatch(r"[0-9]{1,9}(\.[0-9]{1,9})*", query[MINE])
    sites = [*map(int, query[MINE].split("."))] if readable else []
    if sites and max(sites) < len(instance.facilities):
        set_own(session, instance, [*sites, *instance.kept.nonzero()[0].tolist()])
    else:
        session.main.warn("The address's own plan does not fit this instance, and was not used.")
