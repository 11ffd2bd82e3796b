"""Decides whether a table that was given as the clients is really one of distances.

Any table of names and numbers has the shape of one, so the shape is never enough.
"""

import re
from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from pmatmed.formats.headers import fits, mentions, stated_unit
from pmatmed.formats.reading.columns import PointTable
from pmatmed.formats.reading.embedded_points import spare_columns
from pmatmed.formats.reading.ids import IdChoice, Labels
from pmatmed.formats.reading.layout_search import rank_layouts
from pmatmed.formats.reading.layouts import TableLayout
from pmatmed.formats.reading.options import POSITION_FIELDS, Options, split_key
from pmatmed.model.arrays import Flags, Floats

_MOST_SAMPLED = 20
_DETOUR = 1.5
"""By how much a table of travel times may break the triangle inequality, and look like one."""


def as_distances(
    table: PointTable, choices: Mapping[str, list[IdChoice]], options: Options
) -> list[TableLayout]:
    """The table's layouts, if the user or the table itself says that it holds distances."""
    sheet = table.sheet
    asked = {split_key(key)[1] for key, header in options.columns.items() if header}
    requested = bool(options.rows or options.no_route or {"client", "facility", "distance"} & asked)
    placed = table.axes or table.questions.keys() & {*POSITION_FIELDS}
    square = _headers_are_row_ids(table, choices["clients"][0])
    if sheet.grid.axes or (placed and not requested and not square):
        return []
    others = {role: ids for role, ids in choices.items() if role != "clients"}
    layouts = rank_layouts(sheet, others, options)
    if not layouts or requested or placed:
        return layouts
    best = layouts[0]
    if best.long:
        named = fits(best.sheet.header[best.lengths[0]], "distance")
        plain = len(spare_columns(best)) < 2 and (named or best.fit > 0.5)
        return layouts if best.hint > 0 or plain else []
    if best.facilities.join:
        return layouts if best.facilities.join.places else []
    half_placed = asked & {*POSITION_FIELDS} or any(
        fits(header, "position", "x", "y", "lon", "lat") for header in sheet.header
    )
    return layouts if square or (not half_placed and _says_distances(best)) else []


def _headers_are_row_ids(table: PointTable, ids: IdChoice) -> bool:
    headers = Labels(header for c, header in enumerate(table.sheet.header) if c not in table.used)
    return bool(ids.columns) and len(ids.names.match(headers)) > max(1, len(ids.names) / 2)


def _says_distances(layout: TableLayout) -> bool:
    """Whether a wide table's corner, headers, name or numbers show what it is."""
    sheet, labels = layout.sheet, layout.across.labels.all
    if sheet.grid.headed is False:  # a router's table, or an array
        return True
    if len(layout.lengths) < 2:
        return False
    corner = None if layout.down.column is None else sheet.header[layout.down.column]
    if corner and ("\\" in corner or stated_unit(corner) or fits(corner, "origin", "distance")):
        return True
    words = [re.findall(r"[^\W\d_]+", label) for label in labels[:_MOST_SAMPLED]]
    if all(any(fits(word, "facility", "supplier") for word in label) for label in words):
        return True
    if (numbers := _sample(layout)).shape[1] < 2 or not len(numbers):
        return False
    if len(labels) == len(layout.down.labels) > 2 and not np.diagonal(numbers).any():
        return True
    if corner == "" or fits(corner or "", "client", "facility") or mentions(sheet.name, "matrix"):
        return _could_be_distances(numbers)
    return _are_plainly_distances(numbers)


def _sample(layout: TableLayout) -> Floats:
    """The table's top left corner, with infinity for a cell that is no number."""
    sheet, columns, label = layout.sheet, layout.lengths[:_MOST_SAMPLED], layout.down.column
    rows = [r for r in sheet.sample if label is None or r.cells[label] not in layout.down.metadata]
    numbers = np.full((len(rows), len(columns)), np.inf)
    for (at, place), _ in np.ndenumerate(numbers):
        with suppress(ValueError):
            numbers[at, place] = sheet.numbers.read(rows[at].cells[columns[place]], columns[place])
    return numbers


def _could_be_distances(numbers: Floats) -> bool:
    """Coordinates hardly vary beside their size. They and counts also tend to break triangles."""
    varied = len({*numbers.argmin(axis=1)}) > 1 and (~_spans(numbers, 1.25)).sum() < 2
    return _share_too_long(numbers, _DETOUR) < 0.1 and (len(numbers) < 3 or bool(varied))


def _are_plainly_distances(numbers: Floats) -> bool:
    """Whether every column has near and far clients, and yet the triangle inequality holds."""
    shared = 2 * len({*numbers.argmin(axis=1)}) > min(numbers.shape) > 2
    return shared and bool(_spans(numbers, 2).all()) and not _share_too_long(numbers, 1.02)


def _spans(numbers: Floats, factor: float) -> Flags:
    """For each column, whether its largest number is over `factor` times its least."""
    wide: Flags = numbers.max(axis=0) > factor * numbers.min(axis=0)
    return wide


def _share_too_long(numbers: Floats, factor: float) -> float:
    """The share of trips that are over `factor` times a way round by another site and client."""
    finite = np.isfinite(numbers)
    if (numbers < 0).any() or not finite.any():
        return 1
    apart = (numbers[:, None, :] + numbers[None, :, :]).min(axis=2)
    way_round = (apart[:, :, None] + numbers[None, :, :]).min(axis=1)
    return float((numbers[finite] > factor * way_round[finite]).mean())
