"""Every colour and line style, for both themes. Hues are Okabe and Ito's, darkened for contrast."""

from pmatmed.model.groups import read_groups
from pmatmed.model.instance import Instance
from pmatmed.player.contract import Layer

# Each colour for the light theme, then for the dark one.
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
# The map behind the points is nearly the paper's colour, so that all else keeps its contrast.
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


def _layer(
    label: str, colour: str, dash: str = "solid", width: float = 2, fill: float = 0
) -> Layer:
    return {"label": label, "colour": colour, "line": {"dash": dash, "width": width}, "fill": fill}


# From the bottom of the picture to the top. `line` is Plotly's; `fill` is an opacity.
LAYERS = {
    "area": _layer("area", "grey", width=0.9),
    "cell": _layer("cell (F)", "blue", width=1.5, fill=0.06),
    "radius": _layer("radius (r)", "grey", width=1, fill=0.012),
    "cover": _layer("cover radius (λ)", "green", width=1, fill=0.015),
    "double": _layer("twice the cover radius (2λ)", "green", "5px,5px", 1.2),
    "guarded": _layer("guarded set (G)", "orange", "9px,5px", 2.2, 0.09),
    "ball": _layer("centre's λ ball", "green", width=2, fill=0.1),
    "core": _layer("core (F′)", "green", width=2, fill=0.12),
    "unit": _layer("unit ball (B)", "purple", "2px,4px", 3, 0.03),
    "level": _layer("level (U)", "grey", "2px,4px", 1.6),
    "former": _layer("circle before it shrank", "grey", "5px,5px", 1.4),
    "circle": _layer("client's circle", "blue", width=1.8, fill=0.03),
    "anchor": _layer("anchor's circle", "green", width=2.6, fill=0.1),
    "only-here": _layer("only here", "purple", width=2.2, fill=0.12),
    "constraint": _layer("matroid", "purple", "2px,4px", 1.8),
    "pair": _layer("pair (S)", "blue", width=1.8, fill=0.1),
    "shares": _layer("LP service (x)", "blue", width=3.5),
    "bid": _layer("how far the bid reaches", "orange", width=2, fill=0.04),
    "price": _layer("bid (u)", "orange", width=0),
    "offer": _layer("offer to a facility", "purple", "2px,3px", 3),
    "profit": _layer("profit: offers less opening cost", "green", width=0),
    "cluster": _layer("cluster (D)", "ink", width=1.3),
    "gamma": _layer("nearest foreign facility (γ)", "orange", width=2.5),
    "rho": _layer("reach for a whole facility (ρ)", "purple", width=2.5),
    "halves": _layer("half service (x̂)", "grey", "6px,4px", 2),
    "sigma": _layer("borrows from (σ)", "purple", width=2.5),
    "leader": _layer("follows (ctr)", "orange", width=2.5),
    "route": _layer("centre's facility", "ink", width=2.2),
    "member": _layer("facility in the circle (K)", "ink", width=1.3),
    "blocked": _layer("blocked, at a shared facility", "orange", "7px,4px", 2.5),
    "displaces": _layer("displaced, at a shared facility", "purple", width=3),
    "chain": _layer("chain of hops", "ink", width=2.6),
    "other-trip": _layer("differs", "purple", width=2),
    "assignment": _layer("trip", "grey", width=1.4),
    "catchment": _layer("clients of one site", "grey", width=1.2, fill=0.04),
    "longest": _layer("longest trip", "ink", width=2.6),
    "beyond": _layer("beyond its radius", "red", "7px,4px", 2.2),
    "over": _layer("beyond its radius", "red", width=2.2),
    "stranded": _layer("no route", "red", width=2.5),
    "conflict": _layer("cannot be served", "red", "7px,4px", 2, 0.05),
    "order": _layer("order value (φ)", "green", width=0),
    "estimate": _layer("half-integral distance (Ĉ)", "blue", width=0),
    "kept": _layer("kept open", "ink", width=1, fill=1),
    "follow": _layer("selected", "violet", width=2.5),
}

# The solutions in charts: a colour, a dash and a marker each.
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
