"""Saving a session as JSON for the browser, and restoring it, so the server stores nothing.

A snapshot only names its versions. Their tokens are sent apart from it, so that each is sent once.
Browsers hold snapshots of earlier releases, so this format must stay readable.
"""

from collections.abc import Mapping, Sequence
from itertools import takewhile
from typing import Any

from pmatmed.errors import PmatmedError
from pmatmed.formats.links import read_setting, variant_query
from pmatmed.geo.projection import Projection
from pmatmed.model import fields
from pmatmed.model.wording import counted
from pmatmed.ui.state.history import Version
from pmatmed.ui.state.session import Session
from pmatmed.ui.state.workspace import MOST_UNDOS, Workspace

_MOST_WORKSPACES = 20


def snapshot(session: Session) -> dict[str, Any]:
    spaces = {
        name: {
            "history": [_entry(version) for version in space.history],
            "at": len(space.past),
            "setting": variant_query(space.variant) | {"step": space.step},
        }
        for name, space in session.workspaces.items()
    }
    return {"spaces": spaces, "choices": session.choices, "notes": session.notes}


def _entry(version: Version) -> list[Any]:
    projection = version.projection
    return [version.name, version.document_id, projection.middle, projection.diameter]


def versions(session: Session) -> list[Version]:
    """All versions, those fewest undos or redos away first, since storage may not hold all."""
    ranked = [
        (abs(place - len(space.past)), version)
        for space in session.workspaces.values()
        for place, version in enumerate(space.history)
    ]
    return [version for _, version in sorted(ranked, key=lambda pair: pair[0])]


def recent_versions(session: Session) -> list[dict[str, str]]:
    """For the list of recent instances: the latest version of each document, unless a sample."""
    main = session.workspaces.get("main")
    latest = {v.document_id: v for v in [*main.past, main.version]} if main else {}
    return [
        {"name": v.name, "document_id": key, "title": f"{v.title}, {counted(points, 'point')}"}
        for key, v in latest.items()
        if not (v.restored or v.sample)
        and (points := len(v.instance.clients) + len(v.instance.facilities))
    ]


def restore(saved: Mapping[str, Any], tokens: Mapping[str, str]) -> Session:
    """The session in a snapshot. A workspace that cannot be read is left out, with a warning."""
    session, lost = Session(), False
    spaces = fields.mapping(saved.get("spaces", {}), "spaces")
    for name, space in [*spaces.items()][:_MOST_WORKSPACES]:
        try:
            session.add(_workspace(name, space, tokens))
        except (PmatmedError, LookupError, TypeError, ValueError):
            lost = True
    if lost:
        session.main.warn(
            "An instance did not outlast the reload: the browser had no room for it, or its "
            "copy is damaged. Open its file again."
        )
    choices = fields.mapping(saved.get("choices", {}), "choices")
    session.choices = {page: texts(own) for page, own in choices.items()}
    session.notes = texts(saved.get("notes", {}))
    return session


def texts(record: object) -> dict[str, str]:
    return {key: str(value) for key, value in fields.mapping(record, "texts").items()}


def _workspace(name: str, space: Mapping[str, Any], tokens: Mapping[str, str]) -> Workspace:
    def version(entry: Sequence[Any]) -> Version:
        key, document_id, middle, diameter = entry
        projection = Projection(middle and (float(middle[0]), float(middle[1])), float(diameter))
        return Version(str(tokens[key]), projection, str(document_id), key)

    def reachable(entries: Sequence[Sequence[Any]]) -> list[Version]:
        """The versions before the first whose token is missing, reversed to make a stack."""
        held = takewhile(lambda entry: entry[0] in tokens, entries[:MOST_UNDOS])
        return [version(entry) for entry in held][::-1]

    history, at = space["history"], space["at"]
    workspace = Workspace(version(history[at]), name=name)
    _ = workspace.instance  # raises if the token is damaged
    workspace.past = reachable(history[:at][::-1])
    workspace.future = reachable(history[at + 1 :])
    setting = {key: value for key, value in texts(space["setting"]).items() if value}
    workspace.variant, workspace.step = read_setting(setting, step="")
    return workspace
