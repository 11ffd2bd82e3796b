"""Two plans side by side, each under its heading and its figures."""

from collections.abc import Callable, Sequence

import streamlit as st

from pmatmed.rounding.solution import Solution
from pmatmed.tradeoffs.pictures.maps import plan_maps
from pmatmed.tradeoffs.wording.quantities import Amounts
from pmatmed.tradeoffs.wording.sentences import key_figures
from pmatmed.ui import widgets
from pmatmed.ui.bridge import canvas
from pmatmed.ui.state.outcomes import new_revision, to_json
from pmatmed.ui.state.workspace import Workspace

_KEY = "maps"


def show(
    workspace: Workspace,
    amounts: Amounts,
    plans: Sequence[tuple[str, Solution]],
    heading: Callable[[int], object],
    by_change: bool = False,
    picking: tuple[bool, bool] = (False, False),
) -> str:
    """Draw the maps, and return their footnote, which the caller shows elsewhere.

    On a map that is `picking`, a click on a site is sent as an event of the type `site`.
    """
    instance = amounts.instance
    sites = [(title, solution.open.tobytes()) for title, solution in plans]
    looks = sites, amounts.unit, amounts.within, by_change
    drawn = st.session_state.get(_KEY)
    if not drawn or drawn[0] is not instance or drawn[1] != looks:
        projection = workspace.projection

        def draw_maps() -> tuple[list[str], str]:
            maps = plan_maps(amounts, plans, projection, by_change)
            return [*map(to_json, maps)], maps[0]["note"]

        st.session_state[_KEY] = instance, looks, new_revision(), *workspace.jobs.call(draw_maps)
    *_, revision, scenes, note = st.session_state[_KEY]
    for side, column in enumerate(st.columns(2)):
        with column:
            heading(side)
            widgets.plain_text(key_figures(amounts, plans[side][1]), "figures")
            canvas.show(
                f"map-{'AB'[side]}",
                scenes[side],
                revision,
                bare=True,
                document_id=workspace.document_id,
                twins=_KEY,
                picking=picking[side],
                notice=workspace.notice if side else None,
            )
    return str(note)
