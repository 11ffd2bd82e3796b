"""Mounting a JavaScript module of ui/web as a Streamlit component."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import streamlit as st
import streamlit.components.v2 as components_v2

from pmatmed.ui.server.assets import UI_WEB, folder_names


@cache
def _component() -> Callable[..., Any]:
    loader = (UI_WEB / "bridge" / "loader.js").read_text(encoding="utf-8")
    return components_v2.component("pmatmed", js=loader, isolate_styles=False)


def mount(module: str, key: str, data: Mapping[str, Any], **size: int) -> None:
    setting = {
        "module": module,
        "folders": folder_names(),
        "base": st.get_option("server.baseUrlPath"),
    }
    # Streamlit would test each value at the top level for being a data frame, which takes time.
    _component()(
        key=key, data={"payload": {**data, **setting}}, on_outbox_change=lambda: None, **size
    )
