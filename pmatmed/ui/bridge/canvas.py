"""The canvas: the component that shows a scene in the player."""

from typing import Any

from pmatmed.ui.bridge import components, connection
from pmatmed.ui.state.history import is_light
from pmatmed.ui.state.outcomes import Outcome
from pmatmed.ui.state.previews import Addition, Previewable
from pmatmed.ui.state.workspace import Workspace


def show(key: str, scene: str, revision: int, **options: Any) -> None:
    """`scene` is JSON. It stays a string, since Streamlit encodes a component's data twice."""
    tab = connection.current()
    data = {"key": key, "revision": revision, "options": options, "ack": tab.ack}
    tab.sent_revisions[key] = revision
    has_it = tab.scene_revisions.get(key) == revision
    components.mount("bridge/canvas", key, data | {"scene": None if has_it else scene})


def show_workspace(
    key: str,
    workspace: Workspace,
    outcome: Outcome,
    scene_parts: Addition | None = None,
    readings: Addition | None = None,
    **options: Any,
) -> None:
    """`scene_parts` and `readings` serve the previews of a drag; see `Previewable`."""
    previewable, live = connection.current().previewable, is_light(workspace.instance)
    if not live:
        previewable.pop(workspace.name, None)
    else:
        shown = workspace.instance, workspace.variant, workspace.projection, outcome.revision
        previewable[workspace.name] = Previewable(*shown, scene_parts, readings)
    defaults = {
        "space": workspace.name,
        "edit": True,
        "beyond": True,
        "live": live,
        "document_id": workspace.document_id,
        "start": workspace.step,
        "undo": bool(workspace.past),
        "redo": bool(workspace.future),
        "notice": workspace.notice,
        "progress": workspace.status,
        "actions": outcome.actions,
    }
    show(key, outcome.text, outcome.revision, **(defaults | options))
