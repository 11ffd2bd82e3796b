"""Colours and line styles, for both themes. Hues are Okabe and Ito's, darkened for contrast.

overlays.py lists what a new overlay needs; its style is one part.
"""

from pmatmed.model.groups import read_groups
from pmatmed.model.instance import Instance
from pmatmed.player.contract import Layer

# Each colour is a pair: for the light theme, and for the dark one.
COLOURS = {
    "ink": ("#1d2733", "#e9edf2"),
    "paper": ("#ffffff", "#12171e"),
    "grey": ("#667282", "#9aa6b5"),
    "blue": ("#0072b2", "#56b4e9"),
    "green": ("#00805d", "#2fcf9f"),
    "orange": ("#b36b00", "#f0ad2b"),
    "purple": ("#a6488a", "#e59ccb"),
    "violet": ("#5b3fd1", "#b3a1ff"),
    "red": ("#c7431a", "#ff8a5c"),
}
# The map behind the points is close to the background colour, so that overlays keep their contrast.
MAP_COLOURS = {
    "sea": ("#dfebf3", "#0a0e14"),
    "land": ("#fdfdfb", "#1b222b"),
    "coast": ("#b3c6d4", "#36434f"),
    "border": ("#b4b4bd", "#4d5866"),
    "block": ("#f2f1ec", "#222a34"),
    "street": ("#dcdcd8", "#323b47"),
    "town": ("#667282", "#93a0b0"),
}
# From short trips to long ones, which stand out most in either theme.
TRIP_SHADES = (
    ("#d0c9ec", "#413c66"),
    ("#b0a4de", "#5f5599"),
    ("#9080cc", "#8677cc"),
    ("#6850ad", "#b5a6f2"),
    ("#3c2177", "#e9e0ff"),
)
# From much shorter to much longer. Red is not among them: it means beyond the radius.
CHANGE_SHADES = (
    ("#0b62a4", "#6cc4ff"),
    ("#7db9e0", "#35759f"),
    ("#d8dbdf", "#454d58"),
    ("#f3c264", "#9a7420"),
    ("#b87800", "#ffc233"),
)
NOBODY_SHADE = ("#ffffff", "#12171e")
GROUP_COLOURS = (
    "#2a86c7",
    "#e08a00",
    "#13a07a",
    "#c9679f",
    "#7a6fd6",
    "#a38f00",
    "#d55e00",
    "#56b4e9",
)


def layer_style(
    label: str, colour: str, dash: str = "solid", width: float = 2, fill: float = 0
) -> Layer:
    """An overlay's style. `label` is its legend entry, and `colour` a key of `COLOURS`.

    `dash` and `width` are Plotly's; a width of 0 suits a layer of text. `fill` is an opacity.
    """
    return {"label": label, "colour": colour, "line": {"dash": dash, "width": width}, "fill": fill}


# The overlays that belong to no one rounding, from the bottom of the picture to the top.
SHARED_LAYERS = {
    "area": layer_style("area", "grey", width=0.9),
    "radius": layer_style("radius (r)", "grey", width=1, fill=0.012),
    "only-here": layer_style("only here", "purple", width=2.2, fill=0.12),
    "constraint": layer_style("matroid", "purple", "2px,4px", 1.8),
    "shares": layer_style("LP service (x)", "blue", width=3.5),
    "bid": layer_style("how far the bid reaches", "orange", width=2, fill=0.04),
    "price": layer_style("bid (u)", "orange", width=0),
    "offer": layer_style("offer to a facility", "purple", "2px,3px", 3),
    "profit": layer_style("profit: offers less opening cost", "green", width=0),
    "other-trip": layer_style("differs", "purple", width=2),
    "assignment": layer_style("trip", "grey", width=1.4),
    "catchment": layer_style("clients of one site", "grey", width=1.2, fill=0.04),
    "longest": layer_style("longest trip", "ink", width=2.6),
    "loser": layer_style("trip grows most", "ink", width=3.5),
    "beyond": layer_style("beyond its radius", "red", "7px,4px", 2.2),
    "over": layer_style("beyond its radius", "red", width=2.2),
    "stranded": layer_style("no route", "red", width=2.5),
    "conflict": layer_style("cannot be served", "red", "7px,4px", 2, 0.05),
    "kept": layer_style("kept open", "ink", width=1, fill=1),
    "follow": layer_style("selected", "violet", width=2.5),
}

# How charts draw each solution: its label, colour, dash and marker.
SERIES = {
    "lp": ("LP bound", "grey", "solid", "circle"),
    "rounded": ("Rounded", "orange", "dash", "square"),
    "improved": ("Improved", "blue", "solid", "circle"),
    "exact": ("Exact", "green", "solid", "x-thin"),
}


def group_colours(instance: Instance) -> dict[str, str]:
    names = read_groups(instance).capacity
    defaults = {name: GROUP_COLOURS[k % len(GROUP_COLOURS)] for k, name in enumerate(names)}
    return defaults | dict(instance.colours)
