"""The Share panel of the Trade-offs page: its link, the report, and the files of plan B."""

from functools import partial
from typing import NamedTuple
from urllib.parse import urlencode, urljoin

import streamlit as st

from pmatmed.formats import links
from pmatmed.formats.instance_json import instance_text
from pmatmed.formats.spreadsheets import csv_bytes
from pmatmed.model.instance import Instance
from pmatmed.rounding.solution import Solution
from pmatmed.tradeoffs.named_plans import NamedPlan, PlanChoices
from pmatmed.tradeoffs.plan_files import plan_geojson, site_rows, trip_rows
from pmatmed.tradeoffs.report.page import Setting, report_html
from pmatmed.ui.state.session import Session
from pmatmed.ui.state.workspace import Workspace
from pmatmed.ui.views.tradeoffs import chosen_plans
from pmatmed.ui.widgets import bound, download, plain_text

_LONGEST_TITLE = 120


class ShownPlans(NamedTuple):
    instance: Instance
    before: Solution
    after: Solution
    report: tuple[PlanChoices, NamedPlan, NamedPlan, Setting] | None = None
    """The arguments of `report_html`, if the plans are among a frontier's."""


def sharing_panel(state: Session, shown: ShownPlans | None) -> None:
    instance = state.main.instance
    query = {**chosen_plans.address(state, state.main), **chosen_plans.settings(state)}
    if query.keys() & {"i", "sample"} and links.fits(query):
        words = "This link holds the instance and both plans. The server stores nothing."
        plain_text(words, "quiet")
        here = urljoin(st.context.url or "", chosen_plans.PATH)
        st.code(f"{here}?{urlencode(query)}", language=None)
    else:
        words = "This instance is too large for a link. Send the report, or the instance."
        plain_text(words, "note")
    if shown and shown.report:
        _title_field(state, instance.name)
    if shown:
        _offer_plans(shown, state.main)
    download("Instance (JSON)", "instance.json", lambda: instance_text(instance), state.main)
    plain_text("The buttons SVG and PNG on a map save it with its legend and caption.", "quiet")


def _title_field(state: Session, usual: str) -> None:
    def set_title(title: str) -> None:
        chosen_plans.settings(state).pop("title", None)
        chosen_plans.settings(state).update({"title": title} if title else {})

    title = chosen_plans.settings(state).get("title", "")
    options = {"placeholder": usual, "max_chars": _LONGEST_TITLE, "live": "100ms"}
    bound(st.text_input, "Title of the report", "report-title", title, set_title, **options)


def _offer_plans(shown: ShownPlans, workspace: Workspace) -> None:
    offer = partial(download, workspace=workspace)
    instance, before, after, report = shown
    if report:
        offer("One-page report (HTML)", "report.html", lambda: report_html(*report))
    sites, trips = partial(site_rows, instance, after), partial(trip_rows, instance, after, before)
    offer("Plan B: its sites (CSV)", "plan-sites.csv", lambda: csv_bytes(sites()))
    offer("Plan B: every trip (CSV)", "plan-trips.csv", lambda: csv_bytes(trips()))
    offer("Plan B (GeoJSON)", "plan.geojson", lambda: plan_geojson(instance, after, before))
    if report:
        frontier = report[0].frontier
        offer(
            "All plans on the staircase (CSV)",
            "frontier.csv",
            lambda: csv_bytes(row | {"open": "; ".join(row["open"])} for row in frontier.rows()),
        )
