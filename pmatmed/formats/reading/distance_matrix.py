"""Builds the distance matrix, and settles each gap: a mirrored pair, the diagonal or no route."""

import re
from collections.abc import Sequence

import numpy as np

from pmatmed.errors import InputError, in_command
from pmatmed.formats.reading.account import Account, named
from pmatmed.formats.reading.distance_cells import (
    DistanceParser,
    fill_table,
    is_it_no_route,
    spellings,
)
from pmatmed.formats.reading.doubts import MORE_OPTIONS, which_rows
from pmatmed.formats.reading.ids import Labels
from pmatmed.formats.reading.layouts import Side, TableLayout
from pmatmed.formats.reading.options import Options
from pmatmed.formats.reading.points import fill_value
from pmatmed.model.arrays import Floats, Indices, frozen
from pmatmed.model.fields import shown
from pmatmed.model.limits import check_size
from pmatmed.model.wording import counted, listed

_SENTINELS = re.compile(r"9{3,}(\.9+)?|10{3,}|1e\+\d+|32767|65535|2147483647|4294967295|3\.40282.*")
"""Numbers that programs commonly write for no route."""
_Ids = tuple[Sequence[str], Sequence[str]]
_Indices = tuple[dict[str, int], dict[str, int]]
"""For the clients and then the facilities, the index of each label's point."""


def read_distances(
    layout: TableLayout, ids: _Ids, options: Options, account: Account
) -> tuple[Floats, str]:
    """The matrix for these clients and facilities, with infinity for no route, and its unit."""
    name, (clients, facilities) = layout.sheet.name, ids
    check_size(len(clients), len(facilities), table=True)
    places = _places(layout.clients, clients), _places(layout.facilities, facilities)
    _report_labels(layout, places, ids, account)
    table = np.full((len(clients), len(facilities)), np.nan)
    lengths = DistanceParser(layout.sheet, options.no_route)
    fill_table(layout, table, places, lengths, account)
    omitted = int(np.isnan(table).sum()) if layout.long else 0
    listed_clients, listed_sites = (set(found.values()) for found in places)
    own_rows, own_columns = _same_points(table, clients, facilities)
    square = len(own_rows) == len(clients) == len(facilities)
    if square and _mirror(table, own_columns, name, account):
        listed_clients |= {j for j, i in enumerate(own_columns) if i in listed_sites}
        listed_sites |= {int(own_columns[j]) for j in listed_clients}
    _require_ids(layout, (listed_clients, listed_sites), ids, places, account)
    if gaps := int((~np.isfinite(table[own_rows, own_columns])).sum()):
        table[own_rows, own_columns] = 0
        account.note(name, f"filled in 0 from a point to itself, for {counted(gaps, 'point')}.")
    if square:
        _warn_if_asymmetric(layout, table[:, own_columns], options, account)
    _warn_of_sentinels(table, name, options, account)
    _fill_gaps(table, clients, spellings(lengths.blanks, omitted), name, options, account)
    return frozen(table), "min" if lengths.durations else layout.unit


def _places(side: Side, ids: Sequence[str]) -> dict[str, int]:
    return {} if side.join and side.generated and not side.by_position else side.match(ids)


def _report_labels(layout: TableLayout, places: _Indices, ids: _Ids, account: Account) -> None:
    name = layout.sheet.name
    sides = (layout.clients, "client"), (layout.facilities, "facility")
    for (side, noun), found, own in zip(sides, places, ids, strict=True):
        if side.generated or side.by_position:
            continue
        if unknown := [label for label in side.labels.all if label not in found]:
            part = "columns" if side.column is None else "rows"
            account.note(name, f"passed over the {part} of {named('id', unknown)}: no such {noun}.")
        matched = (label for label in side.labels.all if label in found)
        if loose := [label for label in matched if own[found[label]] != label]:
            account.note(
                name,
                f"took {shown(loose[0])} for the {noun} {shown(own[found[loose[0]]])}"
                + (f", and likewise {len(loose) - 1:,} more." if len(loose) > 1 else "."),
            )


def _require_ids(
    layout: TableLayout, present: Sequence[set[int]], ids: _Ids, places: _Indices, account: Account
) -> None:
    """Refuse a point that the table never names, since that suggests mismatched ids."""
    name = layout.sheet.name
    sides = (layout.clients, "client"), (layout.facilities, "facility")
    for (side, noun), there, own, found in zip(sides, present, ids, places, strict=True):
        if not (absent := [label for place, label in enumerate(own) if place not in there]):
            continue
        if side.generated:
            raise InputError(
                f"{name}: it has no labels, so it is read by position, but it gives distances for "
                f"{counted(len(side.labels), noun)} and there are {len(own):,}. Is it the right "
                f"table, and the right way round{in_command(' (--rows)')}?"
            )
        # A router's cut-off can leave out every trip to a remote site.
        if noun == "facility" and layout.long and len(found) == len(side.labels):
            account.warn(name, f"no row has {named(noun, absent)}, so no client has a route there.")
            continue
        labels = listed(map(shown, side.labels.all))
        raise InputError(
            f"{name}: there is no distance for {named(noun, absent, 5)} of the {len(own):,}. "
            f"Do the ids match across the files? This table has {labels}. "
            + in_command(
                f"--column id=HEADER takes other ids, --column {noun}=HEADER other labels, and "
                f"--rows {'clients' if layout.transposed else 'facilities'} turns the table.",
                f"Other columns can be chosen {MORE_OPTIONS}.",
            )
        )


def _same_points(
    table: Floats, clients: Sequence[str], facilities: Sequence[str]
) -> tuple[Indices, Indices]:
    """The row and column indices of the points that are both a client and a site."""
    found = Labels(facilities).match(Labels(clients))
    rows = np.array([j for j, name in enumerate(clients) if name in found], dtype=np.intp)
    columns = np.array([found[clients[j]] for j in rows], dtype=np.intp)
    own = table[rows, columns]
    numbered = all(clients[j].isdigit() and len(clients[j]) < 5 for j in rows)
    whole = len(rows) == len(clients) == len(facilities)
    # Client 1 and site 1 are one place only if the table does not put them apart.
    same = not numbered or ((whole or (own == 0).any()) and not (own[np.isfinite(own)] > 0).any())
    return (rows, columns) if same and len({*columns}) == len(rows) else (rows[:0], columns[:0])


def _mirror(table: Floats, order: Indices, name: str, account: Account) -> bool:
    """Mirror the matrix if no pair is given in both directions. Returns whether it did."""
    given = ~np.isnan(table)[:, order]
    np.fill_diagonal(given, False)
    if not given.any() or (given & given.T).any():
        return False
    square = table[:, order]
    table[:, order] = np.where(given.T, square.T, square)
    copied = f"the way back was copied for {counted(int(given.sum()), 'pair')}"
    account.note(name, f"it gives one direction throughout, so {copied}.")
    return True


def _warn_if_asymmetric(
    layout: TableLayout, square: Floats, options: Options, account: Account
) -> None:
    if not options.rows and not np.array_equal(square, square.T, equal_nan=True):
        first = "origins" if layout.long else "rows"
        taken, other = ("facilities", "clients") if layout.transposed else ("clients", "facilities")
        account.warn(
            layout.sheet.name,
            f"the way there differs from the way back. Its {first} were taken as the {taken}"
            f"{in_command(f'; --rows {other} turns it')}.",
            which_rows(first, layout.transposed),
        )


def _warn_of_sentinels(table: Floats, name: str, options: Options, account: Account) -> None:
    finite = np.isfinite(table)
    top = float(table.max(where=finite, initial=0))
    below = float(table.max(where=finite & (table < top), initial=0))
    count, text = int((table == top).sum()), f"{top:.15g}"
    sentinel = _SENTINELS.fullmatch(text) and top > (1 if "999" in text else 2) * below
    if (sentinel or (count > 1 and top > (1.5 if top == 99 else 4) * below > 0)) and top > 0:
        account.warn(
            name,
            f"{text} is the length of {counted(count, 'pair')}, and the next is {below:.6g}."
            + in_command(f" If it stands for no route, say so (--no-route {text})."),
            is_it_no_route(text, options.no_route, 1),
        )
    zeros = (table == 0).sum(axis=1)
    if 3 * (zeros > 1).sum() >= len(table) and top > 0:
        account.warn(
            name,
            f"{counted(int((zeros > 1).sum()), 'client')} are at 0 from several sites."
            + in_command(" If 0 stands for no route, say so (--no-route 0)."),
            is_it_no_route("0", options.no_route, 1),
        )


def _fill_gaps(
    table: Floats,
    clients: Sequence[str],
    spelled: str,
    name: str,
    options: Options,
    account: Account,
) -> None:
    gaps = ~np.isfinite(table)
    if not (count := int(gaps.sum())):
        return
    share = f"{count:,} of {table.size:,} pairs"
    if "distance" in options.fill:
        table[gaps] = value = fill_value("distance", options)
        account.note(
            name, f"filled in {value:g} for {share} that have no length (cells: {spelled})."
        )
        return
    table[gaps] = np.inf
    account.note(name, f"no route for {share} (cells: {spelled}).")
    if stranded := [clients[j] for j in np.flatnonzero(gaps.all(axis=1)).tolist()]:
        account.warn(name, f"there is no route to any site from {named('client', stranded)}.")
