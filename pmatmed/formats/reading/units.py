"""The unit of the lengths, where the user names one."""

from pmatmed.errors import InputError
from pmatmed.formats.reading.account import Account
from pmatmed.formats.reading.points import Record
from pmatmed.model.fields import shown
from pmatmed.model.units import metres_in, symbol


def name_unit(document: Record, asked: str, account: Account) -> Record:
    """The fields for it. Only lengths on the globe are converted; a name changes no number."""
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
