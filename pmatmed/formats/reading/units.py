"""Brings lengths and radii into one unit: the one that the files state, or the user asks for."""

from collections.abc import Sequence

from pmatmed.errors import InputError, in_command
from pmatmed.formats.headers import mentions
from pmatmed.formats.numbers import is_duration
from pmatmed.formats.reading.account import Account
from pmatmed.formats.reading.doubts import Unsettled, one_of, which_column
from pmatmed.formats.reading.options import UNIT, Options
from pmatmed.formats.reading.points import PointRecords, Record
from pmatmed.formats.reading.sheets import Sheet
from pmatmed.model.arrays import frozen
from pmatmed.model.fields import shown
from pmatmed.model.units import is_known, is_time, metres_in, ratio, symbol


def name_unit(document: Record, asked: str, account: Account) -> Record:
    """The document's fields that put its lengths in the unit `asked`."""
    unit, own, option = symbol(asked), document.get("unit"), f"{UNIT} {shown(asked)}"
    if document["metric"] == "haversine":
        if (metres := metres_in(unit)) is None:
            raise InputError(
                f"{option}: lengths on the globe are in km, m, mi, yd or ft. Times need a table of "
                f"distances{in_command(' (--distances)')}."
            )
        account.read(
            "", f"Lengths and radii are in {unit} instead{in_command(', as --unit asks')}."
        )
        return {"unit": unit, "units_per_km": 1000 / metres}
    if not own or own == unit:
        account.read("", f"Lengths and radii are in {unit}.")
        return {"unit": unit}
    if document["metric"] != "matrix":
        raise InputError(
            f"{option}: the coordinate system gives lengths in {own}, and they are not converted. "
            "Leave the option out."
        )
    if (factor := ratio(own, unit)) is None:
        raise InputError(
            f"{option}: the table of distances gives lengths in {own}, which cannot be converted "
            f"to {unit}. Leave the option out, or choose another column for the distance."
        )
    account.read("", f"Lengths were converted from {own} to {unit}, and radii are in {unit}.")
    scaled = frozen(document["distances"] * factor)
    tables = [key for key in ("distances", "client_distances") if key in document]
    return {"unit": unit, **dict.fromkeys(tables, scaled)}


def is_of_time(sheet: Sheet, column: int) -> bool | None:
    """Whether a column holds times, or lengths. None if it does not say."""
    unit = _unit_of(sheet, column)
    return is_time(unit) if unit else mentions(sheet.header[column], "time") or None


def _unit_of(sheet: Sheet, column: int) -> str:
    timed = any(is_duration(row.cells[column]) for row in sheet.sample)
    return "min" if timed else sheet.unit(column)


def convert_radii(
    source: PointRecords, clients: Sequence[Record], unit: str, options: Options, account: Account
) -> None:
    """Convert the radii, which were read from `source`, to the lengths' `unit`, if it is known."""
    sheet, (column,) = source.table.sheet, source.table.chosen["radius"]
    own, title = _unit_of(sheet, column), shown(sheet.titles[column])
    limited, timed = [client for client in clients if "radius" in client], is_of_time(sheet, column)
    if not limited or own == unit:
        return
    if is_known(unit) and timed is not None and timed != is_time(unit):
        _refuse_or_drop(sheet, column, limited, unit, options, account)
    elif factor := ratio(own, unit):
        for client in limited:
            client["radius"] = float(f"{client['radius'] * factor:.15g}")
        account.read(sheet.name, f"the radii in {title} were converted from {own} to {unit}.")
    elif own and not options.radii_replaced:
        units = dict.fromkeys([own, *(("s", "min", "h") if timed else ("m", "km", "mi"))])
        account.warn(
            sheet.name,
            f"the radii in {title} are in {own}, and the lengths were taken to be in {own} too."
            + in_command(" If they are not, name their unit (--unit)."),
            one_of("What unit are the lengths in?", "unit", {name: name for name in units}, 0),
        )


def _refuse_or_drop(
    sheet: Sheet,
    column: int,
    limited: Sequence[Record],
    unit: str,
    options: Options,
    account: Account,
) -> None:
    """The radii are times where the lengths are not, or the other way round."""
    own, title = _unit_of(sheet, column), shown(sheet.titles[column])
    clash = f"the radii in {title} are {f'in {own}' if own else 'times'}, but lengths are in {unit}"
    if options.radii_replaced:
        for client in limited:
            del client["radius"]
        account.note(sheet.name, f"{clash}, so they were passed over.")
        return
    kind = "lengths" if is_time(unit) else "travel times"
    raise Unsettled(
        f"{sheet.name}: {clash}. A time cannot be compared with a length, since no speed is known. "
        f"Give a table of {kind}{in_command(' (--distances)')}, or do without these radii"
        f"{in_command(' (--column radius=)')}.",
        which_column("clients.radius", [sheet.titles[column]], sheet.titles[column], "None"),
    )
