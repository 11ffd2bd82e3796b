"""The Share panel: a link to the instance, and the files that can be downloaded."""

import json
from collections.abc import Mapping
from functools import partial
from urllib.parse import urlencode, urljoin

import streamlit as st

from pmatmed.export.walkthrough import walkthrough_html
from pmatmed.formats.instance_json import instance_text
from pmatmed.formats.links import MAX_LINK_CHARACTERS
from pmatmed.formats.spreadsheets import assignment_rows, csv_bytes
from pmatmed.rounding.record import Run
from pmatmed.ui.state.workspace import Workspace
from pmatmed.ui.widgets import download, plain_text


def link_to(
    query: Mapping[str, str] | None, step: str, *, from_subpage: bool = False
) -> str | None:
    """The address that opens the main page on this query, if that is short enough to work."""
    if query is None or len(text := urlencode({**query, "step": step})) > MAX_LINK_CHARACTERS:
        return None
    here = st.context.url or ""
    return f"{urljoin(here, '.') if from_subpage else here.rstrip('/') + '/'}?{text}"


def sharing_panel(workspace: Workspace, run: Run | None) -> None:
    instance = workspace.instance
    if link := link_to(workspace.query(), workspace.step):
        plain_text(
            "This link holds the instance, the variant and this step. The server stores nothing.",
            "quiet",
        )
        st.code(link, language=None)
    else:
        plain_text(
            "This instance is too large for a link. Save the instance and send the file.", "note"
        )

    offer = partial(download, workspace=workspace)
    offer("Instance (JSON)", "instance.json", lambda: instance_text(instance))
    if run:
        offer("Assignments (CSV)", "assignments.csv", lambda: csv_bytes(assignment_rows(run)))
        offer("Result (JSON)", "result.json", lambda: json.dumps(run.to_dict(), indent=2))
        offer("Offline walkthrough (HTML)", "walkthrough.html", lambda: walkthrough_html(run))
    plain_text("The buttons SVG and PNG on the canvas save the picture as it is now.", "quiet")
