"""The canvas component: the player, in the page."""

import json
from typing import Any

from pmatmed.player.contract import Scene
from pmatmed.ui.bridge import components, connection
from pmatmed.ui.state.jobs import is_small
from pmatmed.ui.state.outcomes import Outcome
from pmatmed.ui.state.workspace import Workspace


def show(key: str, scene: Scene, revision: int, **options: Any) -> None:
    link = connection.current()
    data = {"key": key, "revision": revision, "options": options, "ack": link.ack}
    link.sent_revisions[key] = revision
    has_it = link.scene_revisions.get(key) == revision
    # As text, because Streamlit encodes a component's data twice: to send it, and to hash it.
    text = None if has_it else json.dumps(scene, separators=(",", ":"))
    components.mount("bridge/canvas", key, data | {"scene": text})


def show_workspace(key: str, workspace: Workspace, outcome: Outcome, **options: Any) -> None:
    usual = {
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
    show(key, outcome.scene, outcome.revision, **(usual | options))
