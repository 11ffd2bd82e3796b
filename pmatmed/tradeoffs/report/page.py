"""Two plans and the frontier on one printed page: a single HTML file that needs no network.

This module only lays the page out. Its wording is in report.html and in tradeoffs/wording/.
"""

from datetime import date
from html import escape
from pathlib import Path
from string import Template
from typing import NamedTuple

import numpy as np

from pmatmed.export.html_table import html_table
from pmatmed.export.offline import import_map, player_styles, script_json
from pmatmed.geo.atlas.place_names import titles
from pmatmed.geo.projection import Projection
from pmatmed.model.instance import Instance
from pmatmed.player.contract import Scene
from pmatmed.rounding.solution import Solution
from pmatmed.tradeoffs.named_plans import NamedPlan, PlanChoices
from pmatmed.tradeoffs.pictures.maps import group_legend, plan_maps
from pmatmed.tradeoffs.pictures.staircase import STAIRCASE_CSS, staircase_svg
from pmatmed.tradeoffs.questions.question import Question
from pmatmed.tradeoffs.wording import labels, sentences
from pmatmed.tradeoffs.wording.assumptions import assumptions
from pmatmed.tradeoffs.wording.caveats import caveats
from pmatmed.tradeoffs.wording.standard import standard_sentences
from pmatmed.tradeoffs.wording.tables import (
    TextTable,
    busiest_first,
    communities_table,
    sites_table,
)

_MOST_SITES, _MOST_COMMUNITIES = 42, 8
_MOST_IN_ONE_COLUMN, _MOST_IN_TWO = 6, 12
_MOST_NAMED = 12
"""With more open sites, the maps show numbers, and the table their names."""
_LONGEST_REMARK = 260
"""The most characters in a remark. Longer ones are cut, so that the report fits one page."""


class Setting(NamedTuple):
    """What a report says of how its plans were asked for, and how it is to look."""

    question: Question = Question()
    left_out: int = 0
    """How many empty places were not allowed as sites."""
    title: str = ""
    shade_change: bool = False


_USUAL = Setting()


def report_html(
    choices: PlanChoices, before: NamedPlan, after: NamedPlan, setting: Setting = _USUAL
) -> str:
    instance, amounts = choices.instance, choices.amounts
    old, new = before.plan.solution, after.plan.solution
    plans = sentences.titled_plans(before, after)
    scenes = plan_maps(amounts, plans, Projection.of(instance), setting.shade_change)
    remarks = caveats(choices, before, after)
    sites = sites_table(amounts, old, new, _MOST_SITES)
    if max(len(old.open), len(new.open)) > _MOST_NAMED:
        sites = _numbered(instance, old, new, sites, scenes)
    backdrop = scenes[0]["backdrop"]
    notes = (scenes[0]["note"], backdrop["credit"] if backdrop else "")
    sources = [_shortened(f"{note.rstrip('.')}.", 2 * _LONGEST_REMARK) for note in notes if note]
    words = {
        "title": setting.title or instance.name or labels.DEFAULT_TITLE,
        "date": f"{(today := date.today()).day} {today:%B %Y}",
        "headline": sentences.headline(choices, before, after),
        "details": sentences.details(choices, before, after),
        "standard": standard_sentences(choices),
        "loser": _shortened(sentences.worst_loser_sentence(amounts, old, new)),
        "remarks": " ".join(map(_shortened, remarks)),
        "assumptions": " ".join(
            map(_shortened, assumptions(choices, setting.question, setting.left_out))
        ),
        "credits": " ".join(sources),
    }
    for side, (title, solution) in zip("ab", plans, strict=True):
        words[f"{side}_title"] = title
        words[f"{side}_figures"] = sentences.key_figures(amounts, solution)
    columns = 1 + (len(sites.rows) > _MOST_IN_ONE_COLUMN) + (len(sites.rows) > _MOST_IN_TWO)
    parts = {
        "staircase": staircase_svg(choices, before, after, 340, 235, brief=True),
        "communities": _table(communities_table(amounts, old, new, _MOST_COMMUNITIES)),
        "sites": _table(sites, columns, cells={1: 5, 2: 3, 3: 2}[columns]),
        "groups": group_legend(instance),
    }
    return Template(_read("report.html")).substitute(
        {key: escape(text) for key, text in words.items()} | parts,
        style=player_styles() + STAIRCASE_CSS + _read("report.css"),
        scenes=script_json(scenes),
        modules=import_map(),
    )


def _numbered(
    instance: Instance, old: Solution, new: Solution, table: TextTable, scenes: list[Scene]
) -> TextTable:
    """Number the sites on both maps: those of B as in the table, then those only in A."""
    only_a = np.setdiff1d(old.open, new.open).tolist()
    number = {site: str(n) for n, site in enumerate([*busiest_first(instance, new), *only_a], 1)}
    for scene in scenes:
        scene["facilities"]["short"] = [number.get(i, "") for i in range(len(instance.facilities))]
    rows = [[f"{n}. {name}", *rest] for n, (name, *rest) in enumerate(table.rows, 1)]
    names = titles(instance, [instance.facilities[site] for site in only_a])
    others = "; ".join(f"{number[site]}. {name}" for site, name in zip(only_a, names, strict=True))
    note = _shortened(f"Only in A: {others}.", 2 * _LONGEST_REMARK) if only_a else ""
    return table._replace(rows=rows, note=f"{table.note} {note}".strip())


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
