"""Controlled widgets: Streamlit's widgets as views of a value that something else owns.

Setting a widget through `st.session_state` is not safe. The browser is told once, and misses it if
the next answer comes first; and its messages go on repeating the old value, which then looks like
the user's input. So a widget is never set: it is replaced by one that starts at the new value.
"""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import streamlit as st

from pmatmed.ui.bridge import connection


@dataclass
class _Widget:
    key: str
    settings: Mapping[str, Any]
    start: Any
    latest: Any
    """The last value that the browser reported."""
    replacements: int = 0


def bound(
    widget: Callable[..., Any],
    label: str,
    key: str,
    value: Any,
    apply: Callable[[Any], object],
    **options: Any,
) -> Any:
    """A widget that always shows `value`, and hands the user's new one to `apply`."""
    widgets: dict[str, _Widget] = st.session_state.setdefault("bound widgets", {})
    settings = {name: option for name, option in options.items() if not callable(option)}
    own = widgets.setdefault(key, _Widget(key, settings, value, value))
    if own.key not in st.session_state:
        own = widgets[key] = _Widget(own.key, settings, value, value, own.replacements)
    elif st.session_state[own.key] != value or own.settings != settings:
        number = own.replacements + 1
        own = widgets[key] = _Widget(f"{key}-anew-{number}", settings, value, value, number)

    def changed() -> None:
        # Streamlit also calls this for a replaced widget that the browser has not yet dropped.
        if (new := connection.widget_values().get(own.key, own.latest)) != own.latest:
            own.latest = new
            apply(new)

    start = _starting_at(own.start, _start_parameter(getattr(widget, "__func__", None)), options)
    return widget(label, key=own.key, on_change=connection.in_turn(changed), **start, **options)


@cache
def _start_parameter(method: Callable[..., Any] | None) -> str:
    """The name of the widget's argument for its first value. Our own wrappers take `default`."""
    parameters = inspect.signature(method).parameters if method else ()
    return next((name for name in ("index", "value") if name in parameters), "default")


def _starting_at(value: Any, parameter: str, options: Mapping[str, Any]) -> dict[str, Any]:
    if parameter == "index":
        choices = [*options["options"]]
        return {"index": choices.index(value) if value in choices else None}
    if isinstance(options.get("min_value"), float) and value is not None:
        value = float(value)
    return {parameter: value}
