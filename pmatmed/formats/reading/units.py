"""Applies and checks the unit of length that the user names with `--unit`."""

import re

from pmatmed.errors import InputError
from pmatmed.formats.reading.account import Account
from pmatmed.formats.reading.layouts import TableLayout
from pmatmed.formats.reading.points import Record
from pmatmed.model.fields import shown
from pmatmed.model.units import is_known, metres_in, symbol


def name_unit(document: Record, asked: str, account: Account) -> Record:
    """The document's fields for the unit. Only lengths on the globe are converted to it."""
    unit, own = symbol(asked), document.get("unit")
    if document["metric"] == "haversine":
        if (metres := metres_in(unit)) is None:
            raise InputError(
                f"--unit {shown(asked)}: lengths on the globe are in km, m, mi, yd or ft. Times "
                "need a table of distances (--distances)."
            )
        account.read("", f"Lengths and radii are in {unit} instead, as --unit asks.")
        return {"unit": unit, "units_per_km": 1000 / metres}
    if own and own != unit:
        source = "table of distances" if document["metric"] == "matrix" else "coordinate system"
        raise InputError(
            f"--unit {shown(asked)}: the {source} gives lengths in {own}, and they are not "
            "converted. Leave the option out."
        )
    account.read("", f"Lengths and radii are in {unit}.")
    return {"unit": unit}


def check_stated_unit(layout: TableLayout, asked: str) -> None:
    """Refuse a unit that contradicts a long table's header, such as "Distance (km)"."""
    header = layout.sheet.header[layout.lengths[0]]
    stated = symbol(re.split(r"[\W_]+", header.strip(" )]"))[-1])
    if layout.long and is_known(stated) and is_known(symbol(asked)) and stated != symbol(asked):
        raise InputError(
            f"--unit {shown(asked)}: the column {shown(header)} is in {stated}, and lengths are "
            "not converted. Name another (--column distance=HEADER), or leave the option out."
        )
