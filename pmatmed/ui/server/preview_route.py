"""The route that solves a position of a drag. It costs no run of Streamlit's script."""

import asyncio
import json
from functools import partial

from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response

from pmatmed.errors import InputError
from pmatmed.ui.bridge import connection
from pmatmed.ui.workers.job import Job, Lane
from pmatmed.ui.workers.pool import shared_pool

_MOST_BYTES = 20_000
_MOST_SECONDS = 5
"""In the queue and in the worker together."""
_dragging: set[str] = set()
"""The tabs whose request is being answered."""


async def serve_preview(request: Request) -> Response:
    """Answers 409 if the tab shows something else by now, and 503 if there is no time for it."""
    length = request.headers.get("Content-Length", "")
    if not (length.isdecimal() and len(length) < 9 and int(length) <= _MOST_BYTES):
        return Response(status_code=413)
    try:
        asked = json.loads(await request.body())
        tab = connection.named(asked["to"])
        shown = tab and tab.previewable.get(asked["space"])
    except (ValueError, TypeError, LookupError, RecursionError, ClientDisconnect):
        return Response(status_code=400)
    if not (tab and shown and shown.revision == asked.get("revision")):
        return Response(status_code=409)
    if tab.name in _dragging:
        return Response(status_code=503)
    job = shared_pool().submit(Job(partial(shown.solve, asked), lane=Lane.DRAG, owner=tab.name))
    _dragging.add(tab.name)
    try:
        await asyncio.wait([asyncio.wrap_future(job.ended)], timeout=_MOST_SECONDS)
    finally:
        _dragging.remove(tab.name)
        job.cancel()
    if not job.results:
        return Response(status_code=422 if isinstance(job.error, InputError) else 503)
    # Compressing it would hold up the server for longer than a classroom's network takes.
    headers = {"Content-Encoding": "identity"}
    return Response(job.results[0], 200, headers, "application/json")
