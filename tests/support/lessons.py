"""A lesson of the first format, and what a reader does to reach the goals of the course."""

from tests.support.paths import STORED

FIRST = (STORED / "lesson-1.toml").read_text(encoding="utf-8")

DEEDS = {
    "1-radii": [
        {"opens": ["Mill", "Quay", "Forge", "Dock", "Barn"]},
        {"opens": ["Gate", "Tower", "Market", "Abbey", "Hall"]},
    ],
    "2-matroids": [{"opens": ["Mill", "Quay", "Barn", "Gate", "Tower"]}],
    "3-fractions": [
        {"opens": ["Island", "Hall"]},
        {"clients": {"Alder": {"radius": 120}}},
    ],
    "4-filter": [{"clients": {"Elm": {"x": 156, "y": 84}}}],
    "5-balls": [{"facilities": {"Quay": {"x": 2, "y": 92}}}],
    "6-halves": [{"facilities": {"Mill": {"cost": 500}}}],
    "7-wholes": [{"facilities": {"Dock": {"cost": 1200}}}],
    "8-factors": [{"variant": ("cost",)}],
    "9-repairs": [{"facilities": {"Mill": {"x": 18}}}],
    "10-shrinking": [{"variant": ("shrink-tight", 1)}],
}
