"""A session as the browser keeps it, and back, so that the server needs to remember nothing.

Instances travel apart from the rest, as tokens by name, because each needs sending only once.
"""

from collections.abc import Mapping, Sequence
from itertools import takewhile
from typing import Any

from pmatmed.errors import InputError
from pmatmed.formats.links import read_setting, variant_query
from pmatmed.geo.projection import Projection
from pmatmed.model import fields
from pmatmed.model.wording import counted
from pmatmed.ui.state.history import Version
from pmatmed.ui.state.session import Session
from pmatmed.ui.state.workspace import MOST_UNDOS, Workspace

_MOST_SPACES = 20


def snapshot(session: Session) -> dict[str, Any]:
    spaces = {
        name: {
            "history": [_entry(version) for version in space.history],
            "at": len(space.past),
            "setting": variant_query(space.variant) | {"step": space.step},
        }
        for name, space in session.spaces.items()
    }
    return {"spaces": spaces, "choices": session.choices, "notes": session.notes}


def _entry(version: Version) -> list[Any]:
    projection = version.projection
    return [version.name, version.document_id, projection.middle, projection.diameter]


def versions(session: Session) -> list[Version]:
    """Those that are shown first, then by the number of undos away: storage may not hold all."""
    ranked = [
        (abs(place - len(space.past)), version)
        for space in session.spaces.values()
        for place, version in enumerate(space.history)
    ]
    return [version for _, version in sorted(ranked, key=lambda pair: pair[0])]


def own_work(session: Session) -> list[dict[str, str]]:
    """For the list of recent instances: the latest version of each that is not a sample."""
    main = session.spaces.get("main")
    latest = {v.document_id: v for v in [*main.past, main.version]} if main else {}
    return [
        {
            "name": v.name,
            "document_id": v.document_id,
            "title": f"{v.title}, {counted(points, 'point')}",
        }
        for v in latest.values()
        if not v.restored
        and not v.sample
        and (points := len(v.instance.clients) + len(v.instance.facilities))
    ]


def restore(kept: Mapping[str, Any], tokens: Mapping[str, str]) -> Session:
    """What the browser sends is not trusted: a part that cannot be read is reported."""
    session, lost = Session(), False
    for name, space in [*fields.mapping(kept.get("spaces", {}), "spaces").items()][:_MOST_SPACES]:
        try:
            session.add(_workspace(name, space, tokens))
        except (InputError, LookupError, TypeError, ValueError):
            lost = True
    if lost:
        session.main.warn(
            "An instance did not outlast the reload: the browser had no room for it, or its "
            "copy is damaged. Open its file again."
        )
    choices = fields.mapping(kept.get("choices", {}), "choices")
    session.choices = {page: texts(own) for page, own in choices.items()}
    session.notes = texts(kept.get("notes", {}))
    return session


def texts(record: object) -> dict[str, str]:
    return {key: str(value) for key, value in fields.mapping(record, "texts").items()}


def _workspace(name: str, space: Mapping[str, Any], tokens: Mapping[str, str]) -> Workspace:
    def version(entry: Sequence[Any]) -> Version:
        key, document_id, middle, diameter = entry
        projection = Projection(middle and (float(middle[0]), float(middle[1])), float(diameter))
        return Version(str(tokens[key]), projection, str(document_id), key)

    def reachable(entries: Sequence[Sequence[Any]]) -> list[Version]:
        """With the nearest last, and ending at the first that the browser had no room for."""
        held = takewhile(lambda entry: entry[0] in tokens, entries[:MOST_UNDOS])
        return [version(entry) for entry in held][::-1]

    history, at = space["history"], space["at"]
    workspace = Workspace(version(history[at]), name=name)
    _ = workspace.instance
    workspace.past = reachable(history[:at][::-1])
    workspace.future = reachable(history[at + 1 :])
    setting = {key: value for key, value in texts(space["setting"]).items() if value}
    workspace.variant, workspace.step = read_setting(setting, step="")
    return workspace
