"""Serves the JavaScript and CSS, under names that change with their content."""

import gzip
import hashlib
from functools import cache
from pathlib import Path

from starlette.requests import Request
from starlette.responses import Response

from pmatmed.export.offline import player_styles
from pmatmed.player import PLOTLY_FOLDER
from pmatmed.player.bundle import bundle

UI_WEB = Path(__file__).parents[1] / "web"
_COMPONENTS = (
    "bridge/connection",
    "bridge/canvas",
    *(f"widgets/{name}" for name in ("menu", "slider", "staircase")),
)
"""The modules of ui/web that bridge/components.py may mount."""
_TYPES = {".js": "text/javascript", ".css": "text/css"}
_HEADERS = {"Cache-Control": "public, max-age=31536000, immutable", "Vary": "Accept-Encoding"}


@cache
def _files() -> dict[str, dict[str, bytes]]:
    """For each role, its files by their names. Nothing else is ever served."""
    script = bundle({name: UI_WEB / f"{name}.js" for name in _COMPONENTS})
    return {
        "app": {"app.js": script.encode(), "player.css": player_styles().encode()},
        "plotly": {"plotly.min.js": (PLOTLY_FOLDER / "plotly.min.js").read_bytes()},
    }


@cache
def folder_names() -> dict[str, str]:
    """For each role, the segment of its URLs."""

    def digest(files: dict[str, bytes]) -> str:
        joined = b"".join(name.encode() + content for name, content in files.items())
        return hashlib.sha256(joined).hexdigest()[:10]

    return {role: f"{role}-{digest(files)}" for role, files in _files().items()}


@cache
def _compressed(role: str, name: str) -> bytes:
    return gzip.compress(_files()[role][name], 6)


def serve_asset(request: Request) -> Response:
    role, digest, name = (request.path_params[key] for key in ("role", "digest", "name"))
    if folder_names().get(role) != f"{role}-{digest}" or name not in _files()[role]:
        return Response(status_code=404)
    kind = _TYPES[Path(name).suffix]
    if "gzip" not in request.headers.get("Accept-Encoding", ""):
        return Response(_files()[role][name], 200, _HEADERS, kind)
    return Response(_compressed(role, name), 200, _HEADERS | {"Content-Encoding": "gzip"}, kind)
