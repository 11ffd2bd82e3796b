"""Tracks which two plans the Trade-offs page shows, and the plan that the user builds by hand.

The URL's `a`, `b` and `free` are kept in `Session.choices`. The user's plan is too long for that,
so it is kept in `Session.notes`, and appears in the URL as `mine`.
"""

import json
import re
from collections.abc import Iterable

from pmatmed.formats import links
from pmatmed.model import fields
from pmatmed.tradeoffs.named_plans import MINE, NamedPlan, PlanChoices
from pmatmed.tradeoffs.plans import Frontier
from pmatmed.ui.page import Event, reopen_main
from pmatmed.ui.state import urls
from pmatmed.ui.state.session import Session
from pmatmed.ui.state.urls import Query
from pmatmed.ui.state.workspace import Workspace

PATH, JOB = "tradeoffs", "frontier"
_DOCUMENT, _OWN = "plans of", "own plan"
_LONGEST_KEY = 30


def settings(session: Session) -> dict[str, str]:
    """Return the page's URL settings. Those about plans are reset by opening another instance."""
    chosen = session.choices.setdefault(PATH, {})
    if session.notes.get(_DOCUMENT) != session.main.document_id:
        session.notes[_DOCUMENT] = session.main.document_id
        session.notes.pop(_OWN, None)
        for name in ("a", "b", "free"):
            chosen.pop(name, None)
    return chosen


def shown(session: Session, frontier: Frontier) -> tuple[PlanChoices, NamedPlan, NamedPlan]:
    chosen = settings(session)
    choices = PlanChoices(frontier, own_sites(session))
    return choices, *choices.pair(chosen.get("a", ""), chosen.get("b", ""))


def own_sites(session: Session) -> list[int]:
    """Return the sites of the user's plan, if any: with the kept ones, without deleted ones."""
    settings(session)
    try:
        names = {*json.loads(session.notes.get(_OWN, "[]"))}
    except (ValueError, TypeError):  # the browser's copy is damaged
        return []
    facilities = session.main.instance.facilities
    return [i for i, site in enumerate(facilities) if site.id in names or (names and site.keep)]


def set_own(session: Session, sites: Iterable[int]) -> None:
    workspace, opened = session.main, {*sites}
    facilities = workspace.instance.facilities
    settings(session)
    if shut := [site.id for i, site in enumerate(facilities) if site.keep and i not in opened]:
        workspace.warn(f"{fields.shown(shut[0])} is kept open in every plan. Edit can release it.")
    elif not opened:
        workspace.warn("A plan needs a site. Open another one before you shut this.")
    else:
        workspace.notice = None
        session.notes[_OWN] = json.dumps([facilities[i].id for i in sorted(opened)])


def choose(session: Session, side: str, key: str) -> None:
    """Show a plan on one side. The user's own starts as a copy of the plan that it replaces."""
    job = session.main.jobs.find(JOB)
    if key == MINE and not own_sites(session) and job and job.results:
        _, before, after = shown(session, job.results[-1])
        set_own(session, (before if side == "a" else after).plan.solution.open.tolist())
    settings(session)[side] = key[:_LONGEST_KEY]


def _chosen(session: Session, event: Event) -> None:
    choose(session, event["type"].removeprefix("plan-"), fields.text(event.get("value"), "plan"))


def _clicked(session: Session, event: Event) -> None:
    names = [facility.id for facility in session.main.instance.facilities]
    if event.get("document_id") == session.main.document_id and event.get("id") in names:
        set_own(session, {*own_sites(session)} ^ {names.index(event["id"])})


EVENTS = {"plan-a": _chosen, "plan-b": _chosen, "site": _clicked}


def address(session: Session, workspace: Workspace) -> Query:
    """Build the URL's query. `mine` holds indices, so it is left out unless the instance is in."""
    usual = urls.address_of(workspace)
    mine = {MINE: ".".join(map(str, own_sites(session)))}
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
        set_own(session, [*sites, *instance.kept.nonzero()[0].tolist()])
    else:
        session.main.warn("The address's own plan does not fit this instance, and was not used.")
