"""Mounting a JavaScript module of ui/web as a Streamlit component."""

import hashlib
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st
import streamlit.components.v1 as components_v1
import streamlit.components.v2 as components_v2

from pmatmed.player import PLOTLY_FOLDER, WEB

UI_WEB = Path(__file__).parents[1] / "web"
_FOLDERS = {"player": WEB, "bridge": UI_WEB, "plotly": PLOTLY_FOLDER}


@cache
def _folder_name(role: str) -> str:
    """A name with a hash of the folder's files, so that no browser keeps them past an upgrade."""
    digest = hashlib.sha256()
    for path in sorted(filter(Path.is_file, _FOLDERS[role].rglob("*"))):
        digest.update(path.relative_to(_FOLDERS[role]).as_posix().encode() + path.read_bytes())
    return f"{role}-{digest.hexdigest()[:10]}"


def _folders() -> dict[str, str]:
    """The URL segment of each folder. Streamlit serves a folder once it is declared a component."""
    if "folders" not in st.session_state:
        st.session_state["folders"] = {
            role: components_v1.declare_component(_folder_name(role), path=str(folder)).name
            for role, folder in _FOLDERS.items()
        }
    folders: dict[str, str] = st.session_state["folders"]
    return folders


@cache
def _component() -> Callable[..., Any]:
    loader = (UI_WEB / "bridge" / "loader.js").read_text(encoding="utf-8")
    return components_v2.component("pmatmed", js=loader, isolate_styles=False)


def mount(module: str, key: str, data: Mapping[str, Any], **size: int) -> None:
    setting = {"module": module, "folders": _folders(), "base": st.get_option("server.baseUrlPath")}
    _component()(key=key, data={**data, **setting}, on_outbox_change=lambda: None, **size)
