"""The user's options for reading tables, shared by the command, `load_tables` and the app."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from pmatmed.errors import InputError, in_command
from pmatmed.formats.headers import COORDINATES
from pmatmed.model.fields import shown

POSITION_FIELDS = (*COORDINATES, "geometry")
SITE_FIELDS = ("cost", "group", "keep")
FIELDS = {
    "clients": ("id", *POSITION_FIELDS, "demand", "radius", "community", "node"),
    "facilities": ("id", *POSITION_FIELDS, *SITE_FIELDS, "node"),
    "distances": ("client", "facility", "distance"),
}
ROLES = tuple(FIELDS)
FILLABLE = ("demand", "radius", "community", "cost", "group", "keep", "distance")
PLANE = "plane"
UNIT = in_command("--unit", "The unit")

_LONGEST_UNIT = 20
_ALIASES = {"longitude": "lon", "latitude": "lat", "name": "id", "weight": "demand"}


@dataclass(frozen=True)
class Options:
    k: int | None = None
    capacities: Mapping[str, int] = field(default_factory=dict)
    """Each group's capacity. An unlisted group takes that of "*", or has no limit."""
    columns: Mapping[str, str] = field(default_factory=dict)
    """From FIELD or ROLE.FIELD to a header. An empty header leaves the field out."""
    sheets: Mapping[str, str] = field(default_factory=dict)
    """From a role to the name of a sheet or layer."""
    fill: Mapping[str, str] = field(default_factory=dict)
    keep: tuple[str, ...] = ()
    no_route: tuple[str, ...] = ()
    crs: str | None = None
    rows: str | None = None
    decimal: str | None = None
    unit: str | None = None
    network: bool = False
    radii_replaced: bool = False
    """Whether the user sets the radii in another way, so that a column of them does not matter."""
    features: tuple[str, ...] = ()
    """The headers of the columns that are the coordinates, in any number."""
    standardise: bool = True
    site_columns: bool = False
    """Whether the sites keep their cells in the columns with few values, to set quotas by."""

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"The decimal mark is '.' or ',', not {shown(self.decimal)}.")
        if not isinstance(self.unit, str | None) or len(self.unit or "") > _LONGEST_UNIT:
            raise InputError(f"{UNIT} takes a short name, such as km, not {shown(self.unit)}.")
        if self.rows not in (None, "clients", "facilities"):
            raise InputError(
                f"{in_command('--rows')} takes clients or facilities, not {shown(self.rows)}."
            )
        fill = in_command("--fill", "Empty cells")
        keyed = (("--sheet", self.sheets, ROLES), (fill, self.fill, FILLABLE))
        for flag, given, known in keyed:
            if unknown := [key for key in given if key not in known]:
                raise InputError(f"{flag}: {shown(unknown[0])} is not one of {', '.join(known)}.")
        for key in self.columns:
            roles, name = split_key(key)
            if not any(name in fields_of(role) for role in roles):
                every = dict.fromkeys(name for names in FIELDS.values() for name in names)
                raise InputError(
                    f"There is no field {shown(key)} to map; choose from {', '.join(every)}."
                )

    def merged(self, changes: Mapping[str, Any]) -> "Options":
        """These options with `changes`, in which a mapping adds to the one that is here."""
        added: dict[str, Any] = {
            name: {**getattr(self, name), **value} if isinstance(value, Mapping) else value
            for name, value in changes.items()
        }
        return replace(self, **added)

    def headers(self, role: str, name: str) -> list[str]:
        """The headers that the user gave for a role's field, with ROLE.FIELD before plain FIELD."""
        keys = sorted(self.columns, key=lambda key: "." in key)[::-1]
        asked = ((*split_key(key), self.columns[key]) for key in keys)
        return [header.strip() for roles, key, header in asked if role in roles and key == name]


def fields_of(role: str, *, sites_too: bool = True) -> tuple[str, ...]:
    """A role's fields. With `sites_too`, the clients are also the sites and have their fields."""
    return FIELDS[role] + (SITE_FIELDS if role == "clients" and sites_too else ())


def split_key(key: str) -> tuple[list[str], str]:
    """The roles and the field that FIELD or ROLE.FIELD stands for."""
    prefix, _, name = key.strip().lower().rpartition(".")
    return [role for role in ROLES if role.startswith(prefix[:6])], _ALIASES.get(name, name)
