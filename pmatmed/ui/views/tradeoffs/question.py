"""The question that the Plans view's address asks, and the instance that answers it."""

import math
from functools import partial
from typing import NamedTuple

from pmatmed.errors import PmatmedError
from pmatmed.model.instance import Instance
from pmatmed.tradeoffs.named_plans import MINE
from pmatmed.tradeoffs.questions.question import Question, empty_sites, quota_columns
from pmatmed.ui import widgets
from pmatmed.ui.state.history import is_light
from pmatmed.ui.state.session import Session
from pmatmed.ui.views.tradeoffs.chosen_plans import own_sites, settings

MOST_SITES = 100_000


class Offered(NamedTuple):
    """What the instance lets the controls offer."""

    columns: list[str]
    empty_sites: set[str]


def offered(state: Session) -> Offered:
    instance = state.main.instance
    return widgets.memoised(
        "offered",
        (state.main.version,),
        lambda: Offered([*quota_columns(instance)], {*empty_sites(instance)}),
    )


def question_of(state: Session) -> Question:
    chosen, columns = settings(state), offered(state).columns
    mine = (
        own_sites(state, state.main.instance) if MINE in (chosen.get("a"), chosen.get("b")) else []
    )
    if "empty" not in chosen and any(
        state.main.instance.facilities[i].id in offered(state).empty_sites for i in mine
    ):
        chosen["empty"] = "true"  # as in a link from before such sites were left out
    column = chosen.get("by") or next(iter(columns), "")
    sites, least, most = (_number(state, name, whole=True) for name in ("sites", "least", "most"))
    return Question(
        int(sites) if sites else None,
        column,
        None if least is None else int(least),
        None if most is None else int(most),
        chosen.get("empty") == "true",
    )


def standard_of(state: Session) -> float | None:
    """The standard, in the instance's own unit."""
    return _number(state, "within", whole=False)


def _number(state: Session, name: str, whole: bool) -> float | None:
    """A setting as a number. One that is not valid is dropped, and the user is told."""
    chosen = settings(state)
    if name not in chosen:
        return None
    try:
        value = float(chosen[name])
    except ValueError:
        value = math.nan
    if 0 <= value <= (MOST_SITES if whole else 1e100) and not (whole and value % 1):
        return value
    del chosen[name]
    state.main.warn(f"The address's “{name}” is not a number that fits, and was not used.")
    return None


def asked_instance(state: Session, question: Question) -> Instance | PmatmedError:
    """The same object for as long as the instance and the question stay the same."""
    workspace = state.main

    def ask() -> Instance | PmatmedError:
        work = partial(question.asked_of, workspace.instance)
        # Quotas, or leaving sites out, mean reading the whole instance again.
        rewrites = question.has_quotas or (offered(state).empty_sites and not question.empty_sites)
        try:
            if rewrites and not is_light(workspace.instance):
                return workspace.jobs.call(work, workspace.instance)
            return work()
        except PmatmedError as error:
            return error

    return widgets.memoised("asked", (workspace.version, question), ask)
