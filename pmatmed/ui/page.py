"""What the shell needs to know of a page. Most pages give only a title and `draw`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from pmatmed.ui.state import urls
from pmatmed.ui.state.session import UNCHOSEN, Session
from pmatmed.ui.state.urls import Query
from pmatmed.ui.state.workspace import Workspace

Event = Mapping[str, Any]


def reopen_main(session: Session, query: Query, document_id: str) -> None:
    if any(key in query for key in urls.WORKSPACE_KEYS):
        urls.reopen(session.main, query, document_id)
        session.notes.pop(UNCHOSEN, None)


@dataclass(frozen=True)
class Page:
    title: str
    draw: Callable[[Session], None]
    workspace: Callable[[Session], Workspace] = lambda session: session.main
    """Returns the workspace that the page shows, creating it if needed."""
    address: Callable[[Session, Workspace], Query] = lambda _, space: urls.address_of(space)
    reopen: Callable[[Session, Query, str], None] = reopen_main
    """The reverse of `address`. Its last argument is the document id that `urls.reopen` takes."""
    own_keys: tuple[str, ...] = ()
    """The keys that `address` adds. Any other key of the query is one of the page's choices."""
    events: Mapping[str, Callable[[Session, Event], None]] = field(default_factory=dict)
    """The page's own handlers, by event type. They run whichever page is shown."""
