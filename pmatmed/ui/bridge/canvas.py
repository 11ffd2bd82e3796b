"""The canvas: the component that shows a scene in the player."""

import json
from typing import Any

from pmatmed.player.contract import Scene
from pmatmed.ui.bridge import components, connection
from pmatmed.ui.state.jobs import is_small
from pmatmed.ui.state.outcomes import Outcome
from pmatmed.ui.state.workspace import Workspace


def show(key: str, scene: Scene, revision: int, **options: Any) -> None:
    tab = connection.current()
    data = {"key": key, "revision": revision, "options": options, "ack": tab.ack}
    tab.sent_revisions[key] = revision
    has_it = tab.scene_revisions.get(key) == revision
    # The scene goes as a string, since Streamlit encodes the data twice: to send and to hash it.
    text = None if has_it else json.dumps(scene, separators=(",", ":"))
    components.mount("bridge/canvas", key, data | {"scene": text})


def show_workspace(key: str, workspace: Workspace, outcome: Outcome, **options: Any) -> None:
    defaults = {
        "space": workspace.name,
        "edit": True,
        "beyond": True,
        "live": is_small(workspace.instance),
        "document_id": workspace.document_id,
        "start": workspace.step,
        "undo": bool(workspace.past),
        "redo": bool(workspace.future),
        "notice": workspace.notice,
        "progress": workspace.status,
        "actions": outcome.actions,
    }
    show(key, outcome.scene, outcome.revision, **(defaults | options))
