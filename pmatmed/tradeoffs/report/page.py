"""Two plans and the frontier on one printed page: a single HTML file that needs no network.

This module only lays the page out. Its wording is in report.html and in tradeoffs/wording/.
"""

from html import escape
from pathlib import Path
from string import Template

from pmatmed.export.html_table import html_table
from pmatmed.export.offline import import_map, player_styles, script_json
from pmatmed.geo.projection import Projection
from pmatmed.tradeoffs.named_plans import NamedPlan, PlanChoices
from pmatmed.tradeoffs.pictures.maps import plan_maps
from pmatmed.tradeoffs.pictures.staircase import STAIRCASE_CSS, staircase_svg
from pmatmed.tradeoffs.wording import labels, sentences
from pmatmed.tradeoffs.wording.assumptions import assumptions
from pmatmed.tradeoffs.wording.tables import TextTable, communities_table, sites_table

_MOST_SITES, _MOST_COMMUNITIES = 42, 8
_MOST_IN_ONE_COLUMN, _MOST_IN_TWO = 6, 12
_LONGEST_REMARK = 260
"""The most characters in a remark. Longer ones are cut, so that the report fits one page."""


def report_html(
    choices: PlanChoices, before: NamedPlan, after: NamedPlan, shade_change: bool = False
) -> str:
    instance, amounts = choices.instance, choices.amounts
    old, new = before.plan.solution, after.plan.solution
    plans = sentences.titled_plans(before, after)
    scenes = plan_maps(amounts, plans, Projection.of(instance), shade_change)
    remarks = sentences.caveats(choices, before, after)
    remarks += filter(None, [sentences.empty_place_sentence(choices, before, after)])
    sites = sites_table(amounts, old, new, _MOST_SITES)
    backdrop = scenes[0]["backdrop"]
    notes = (scenes[0]["note"], backdrop["credit"] if backdrop else "")
    sources = [_shortened(f"{note.rstrip('.')}.", 2 * _LONGEST_REMARK) for note in notes if note]
    words = {
        "title": instance.name or labels.DEFAULT_TITLE,
        "headline": sentences.headline(choices, before, after),
        "details": sentences.details(choices, before, after),
        "remarks": " ".join(map(_shortened, remarks)),
        "assumptions": " ".join(map(_shortened, assumptions(choices))),
        "credits": " ".join(sources),
    }
    for side, (title, solution) in zip("ab", plans, strict=True):
        words[f"{side}_title"] = title
        words[f"{side}_figures"] = sentences.key_figures(amounts, solution)
    columns = 1 + (len(sites.rows) > _MOST_IN_ONE_COLUMN) + (len(sites.rows) > _MOST_IN_TWO)
    parts = {
        "staircase": staircase_svg(choices, before, after, 340, 235),
        "communities": _table(communities_table(amounts, old, new, _MOST_COMMUNITIES)),
        "sites": _table(sites, columns, cells=4 if columns == 1 else 2),
    }
    return Template(_read("report.html")).substitute(
        {key: escape(text) for key, text in words.items()} | parts,
        style=player_styles() + STAIRCASE_CSS + _read("report.css"),
        scenes=script_json(scenes),
        modules=import_map(),
    )


def _read(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def _shortened(text: str, most: int = _LONGEST_REMARK) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"


def _table(table: TextTable, columns: int = 1, cells: int | None = None) -> str:
    """Lay a table out in `columns` parts side by side, keeping the first `cells` of each row."""
    rows = [row[:cells] for row in table.rows]
    size = max(1, -(-len(rows) // columns))
    parts = "".join(
        html_table(table.header[:cells], rows[at : at + size]) for at in range(0, len(rows), size)
    )
    note = f'<p class="small">{escape(table.note)}</p>' if table.note else ""
    return f'<h2>{escape(table.title)}</h2><div class="tables">{parts}</div>{note}'
