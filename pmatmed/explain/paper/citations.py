"""Where the paper has each kind of step. The numbers are those of its full version."""

from pmatmed.rounding.variants import Variant

_FILTER_SETTING = {
    "radius": "Sections 2.4 and 3.1",
    "uniform": "Section 4",
    "cost": "Section 5",
    "tight": "Section 6",
}
_RESULT = {"radius": "Section 3.4", "uniform": "Section 4.1", "cost": "Section 5"}
_BY_KIND = {
    "lp-open": "Section 2.3; Algorithm 2, line 0",
    "lp-serve": "Section 2.3; Algorithm 2, line 0",
    "filter-pick": "Section 2.4; Algorithm 1, lines 5 to 9",
    "filter-done": "Section 3.1; Algorithm 1, line 8; Algorithm 2, line 1",
    "half-vertex": "Section 3.2, Lemma 8 (half-integrality); Algorithm 2, line 2",
}
_BY_STAGE = {
    "balls": "Section 3.2; Algorithm 2, line 2",
    "half": "Section 3.2; Algorithm 2, line 2",
    "integral": "Section 3.3; Algorithm 2, line 3",
}
_REPAIRED_IN_TIGHT = ("filter-pick", "balls-cell", "balls-core", "balls-guarded", "balls-unit")


def cite(variant: Variant, kind: str) -> str | None:
    if kind == "filter-radii":
        return f"{_FILTER_SETTING[variant.name]}; Algorithm 2, line 0"
    if kind == "rounded":
        return f"{_RESULT.get(variant.name, 'Section 6.1')}; Algorithm 2, line 4"
    if variant.name == "tight" and kind in _REPAIRED_IN_TIGHT:
        line = "Algorithm 1, lines 5 to 9" if kind == "filter-pick" else "Algorithm 2, line 2"
        return f"Section 6, with our repair; {line}"
    place = _BY_KIND.get(kind) or _BY_STAGE.get(kind.partition("-")[0])
    return f"{place}, with = for the printed ≤" if kind == "integral-open" else place
