"""What the page's controls ask of an instance: how many sites, which quotas, and what standard."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from pmatmed.errors import InputError
from pmatmed.geo.georeference import system_of
from pmatmed.model import edits
from pmatmed.model.groups import GROUPED_TYPES, Groups, read_groups
from pmatmed.model.instance import Instance
from pmatmed.model.points import FEW_VALUES, SOURCE_COLUMNS
from pmatmed.tradeoffs.plans import at_empty_places, inhabited, without_empty_radii

OWN_GROUPS = "group"
"""The name under which the instance's own groups are offered as a column."""
_BLANK = "(blank)"


@dataclass(frozen=True)
class Question:
    """None leaves a thing as the instance has it."""

    sites: int | None = None
    column: str = ""
    least: int | None = None
    most: int | None = None
    """`least` and `most` apply to each value of `column`."""
    empty_sites: bool = False
    """Whether places where nobody lives may be sites."""

    @property
    def has_quotas(self) -> bool:
        return bool(self.least) or self.most is not None

    def asked_of(self, instance: Instance) -> Instance:
        """The instance whose plans answer the question. Raises `InputError` if there is none."""
        if not self.empty_sites and (empty := empty_sites(instance)):
            instance = replace(
                edits.delete_points(instance, "facilities", empty), description=instance.description
            )
        if self.has_quotas:
            instance = self._with_quotas(instance)
        elif self.sites is not None:
            instance = edits.with_total(instance, self.sites)
        return without_empty_radii(instance)

    def _with_quotas(self, instance: Instance) -> Instance:
        values = quota_columns(instance).get(self.column)
        if values is None:
            raise InputError("The sites have no such column with few values to set quotas by.")
        groups, colours = read_groups(instance), instance.colours
        # Without a total of its own, the instance's groups decide how many may open.
        total = instance.oracle.full_rank if groups.total is None else groups.total
        if self.column != OWN_GROUPS:
            colours = {}
            groups = Groups(
                dict.fromkeys(sorted({*values})), of=dict(zip(groups.of, values, strict=True))
            )
        groups.total = total if self.sites is None else self.sites
        for group in filter(None, dict.fromkeys(groups.of.values())):
            if self.least:
                groups.minimum[group] = self.least
            if self.most is not None:
                groups.capacity[group] = self.most
        regrouped = edits.with_groups(instance, groups, colours)
        return replace(regrouped, description=instance.description)


def empty_sites(instance: Instance) -> list[str]:
    """The ids of the sites that are places on a map where nobody lives, and so may be water.

    Kept sites are not among them, and none are if the quotas or the routes might need one.
    """
    if inhabited(instance).all() or system_of(instance) is None:
        return []
    spare, oracle = at_empty_places(instance), instance.oracle
    needed = any(
        sum(not spare[i] for i in members) < least for members, least, _ in oracle.minimums
    )
    if (
        needed
        or all(spare)
        or instance.space.missing_routes
        or instance.matroid["type"] == "custom"
    ):
        return []
    return [site.id for site, is_spare in zip(instance.facilities, spare, strict=True) if is_spare]


def quota_columns(instance: Instance) -> dict[str, list[str]]:
    """For each column that quotas can be set by, every site's value."""
    sites, columns = instance.facilities, dict[str, list[str]]()
    if instance.matroid["type"] not in GROUPED_TYPES or not sites:
        return columns
    groups = read_groups(instance)
    if groups.capacity:
        columns[OWN_GROUPS] = [group or _BLANK for group in groups.of.values()]
    cells = [site.extra.get(SOURCE_COLUMNS) for site in sites]
    rows = [row if isinstance(row, Mapping) else {} for row in cells]
    for name in rows[0].keys() - columns.keys():
        values = [str(row.get(name) or _BLANK) for row in rows]
        if 1 < len({*values}) <= FEW_VALUES:
            columns[name] = values
    return dict(sorted(columns.items(), key=lambda column: (column[0] != OWN_GROUPS, column[0])))
