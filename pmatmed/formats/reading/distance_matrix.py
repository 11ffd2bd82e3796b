"""What the gaps in a table of distances mean: the way back, a point to itself, or no route."""

import re
from collections.abc import Sequence

import numpy as np

from pmatmed.errors import InputError
from pmatmed.formats.reading.account import Account, named
from pmatmed.formats.reading.distance_cells import Lengths, fill_table, spellings
from pmatmed.formats.reading.ids import Names
from pmatmed.formats.reading.layouts import Side, TableLayout
from pmatmed.formats.reading.options import Options
from pmatmed.formats.reading.points import fill_value
from pmatmed.model.arrays import Floats, Indices, frozen
from pmatmed.model.fields import shown
from pmatmed.model.limits import check_size
from pmatmed.model.wording import counted, listed

_FAMOUS_MARKS = re.compile(
    r"9{3,}(\.9+)?|10{3,}|1e\+\d+|32767|65535|2147483647|4294967295|3\.40282.*"
)


def read_distances(
    layout: TableLayout,
    ids: tuple[Sequence[str], Sequence[str]],
    options: Options,
    account: Account,
) -> tuple[Floats, str]:
    """The table for these clients and facilities, with infinity for no route; and its unit."""
    name, (clients, facilities) = layout.sheet.name, ids
    check_size(len(clients), len(facilities), table=True)
    places = _places(layout.clients, clients), _places(layout.facilities, facilities)
    _account_for_labels(layout, places, ids, account)
    table, lengths = (
        np.full((len(clients), len(facilities)), np.nan),
        Lengths(layout.sheet, options.no_route),
    )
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
    _warn_of_marks(table, name, account)
    _close_gaps(table, clients, spellings(lengths.blanks, omitted), name, options, account)
    return frozen(table), "min" if lengths.durations else layout.sheet.grid.unit


def _places(side: Side, ids: Sequence[str]) -> dict[str, int]:
    if side.join and side.join.by_position:
        return side.join.places
    return {} if side.join and side.invented else Names(ids).match(side.labels)


def _account_for_labels(
    layout: TableLayout,
    places: tuple[dict[str, int], dict[str, int]],
    ids: tuple[Sequence[str], Sequence[str]],
    account: Account,
) -> None:
    name = layout.sheet.name
    sides = (layout.clients, "client"), (layout.facilities, "facility")
    for (side, noun), found, own in zip(sides, places, ids, strict=True):
        if side.invented or (side.join and side.join.by_position):
            continue
        if strangers := [label for label in side.labels.all if label not in found]:
            part = "columns" if side.column is None else "rows"
            account.note(
                name, f"passed over the {part} of {named('id', strangers)}: no such {noun}."
            )
        if loose := [
            label for label in side.labels.all if label in found and own[found[label]] != label
        ]:
            account.note(
                name,
                f"took {shown(loose[0])} for the {noun} {shown(own[found[loose[0]]])}"
                + (f", and likewise {len(loose) - 1:,} more." if len(loose) > 1 else "."),
            )


def _require_ids(
    layout: TableLayout,
    listed_points: tuple[set[int], set[int]],
    ids: tuple[Sequence[str], Sequence[str]],
    places: tuple[dict[str, int], dict[str, int]],
    account: Account,
) -> None:
    """A point that the table never names is a mismatch of ids, not a point with no route."""
    name = layout.sheet.name
    sides = (layout.clients, "client"), (layout.facilities, "facility")
    for (side, noun), there, own, found in zip(sides, listed_points, ids, places, strict=True):
        if not (absent := [label for place, label in enumerate(own) if place not in there]):
            continue
        if side.invented:
            raise InputError(
                f"{name}: it has no labels, so it is read by position, but it gives distances for "
                f"{counted(len(side.labels), noun)} and there are {len(own):,}. Is it the right "
                "table, and the right way round (--rows)?"
            )
        # A router's cut-off can leave out every trip to a remote site.
        if noun == "facility" and layout.long and len(found) == len(side.labels):
            account.warn(name, f"no row has {named(noun, absent)}, so no client has a route there.")
            continue
        labels = listed(map(shown, side.labels.all))
        raise InputError(
            f"{name}: there is no distance for {named(noun, absent, 5)} of the {len(own):,}. "
            f"Do the ids match across the files? This table has {labels}. "
            f"--column id=HEADER takes other ids, --column {noun}=HEADER other labels, and "
            f"--rows {'clients' if layout.turned else 'facilities'} turns the table."
        )


def _same_points(
    table: Floats, clients: Sequence[str], facilities: Sequence[str]
) -> tuple[Indices, Indices]:
    """The clients that are sites too, and those sites. Equal ids are not enough evidence."""
    found = Names(facilities).match(Names(clients))
    rows = np.array([j for j, name in enumerate(clients) if name in found], dtype=np.intp)
    columns = np.array([found[clients[j]] for j in rows], dtype=np.intp)
    own = table[rows, columns]
    numbered = all(clients[j].isdigit() and len(clients[j]) < 5 for j in rows)
    whole = len(rows) == len(clients) == len(facilities)
    # Client 1 and site 1 are one place only if the table does not put them apart.
    same = not numbered or ((whole or (own == 0).any()) and not (own[np.isfinite(own)] > 0).any())
    return (rows, columns) if same and len({*columns}) == len(rows) else (rows[:0], columns[:0])


def _mirror(table: Floats, order: Indices, name: str, account: Account) -> bool:
    """Copy each length to the way back, if no pair at all is given both ways."""
    given = ~np.isnan(table)[:, order]
    np.fill_diagonal(given, False)
    if not given.any() or (given & given.T).any():
        return False
    square = table[:, order]
    table[:, order] = np.where(given.T, square.T, square)
    count = counted(int(given.sum()), "pair")
    account.note(
        name, f"it gives one direction throughout, so the way back was copied for {count}."
    )
    return True


def _warn_if_asymmetric(
    layout: TableLayout, square: Floats, options: Options, account: Account
) -> None:
    if not options.rows and not np.array_equal(square, square.T, equal_nan=True):
        first = "origins" if layout.long else "rows"
        taken, other = ("facilities", "clients") if layout.turned else ("clients", "facilities")
        account.warn(
            layout.sheet.name,
            f"the way there differs from the way back. Its {first} were taken as the {taken}; "
            f"--rows {other} turns it.",
        )


def _warn_of_marks(table: Floats, name: str, account: Account) -> None:
    finite = np.isfinite(table)
    top = float(table.max(where=finite, initial=0))
    below = float(table.max(where=finite & (table < top), initial=0))
    count, text = int((table == top).sum()), f"{top:.15g}"
    famous = _FAMOUS_MARKS.fullmatch(text) and top > (1 if "999" in text else 2) * below
    if (famous or (count > 1 and top > (1.5 if top == 99 else 4) * below > 0)) and top > 0:
        account.warn(
            name,
            f"{text} is the length of {counted(count, 'pair')}, and the next is {below:.6g}. If it "
            f"stands for no route, say so (--no-route {text}).",
        )
    zeros = (table == 0).sum(axis=1)
    if 3 * (zeros > 1).sum() >= len(table) and top > 0:
        account.warn(
            name,
            f"{counted(int((zeros > 1).sum()), 'client')} are at 0 from several sites. If 0 stands "
            "for no route, say so (--no-route 0).",
        )


def _close_gaps(
    table: Floats, clients: Sequence[str], ways: str, name: str, options: Options, account: Account
) -> None:
    gaps = ~np.isfinite(table)
    if not (count := int(gaps.sum())):
        return
    share = f"{count:,} of {table.size:,} pairs"
    if "distance" in options.fill:
        table[gaps] = value = fill_value("distance", options)
        account.note(name, f"filled in {value:g} for {share} that have no length (cells: {ways}).")
        return
    table[gaps] = np.inf
    account.note(name, f"no route for {share} (cells: {ways}).")
    if stranded := [clients[j] for j in np.flatnonzero(gaps.all(axis=1)).tolist()]:
        account.warn(name, f"there is no route to any site from {named('client', stranded)}.")
