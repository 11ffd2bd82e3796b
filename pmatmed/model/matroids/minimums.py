"""The check that the minimums can be met, given the capacities and the kept sites."""

from collections.abc import Sequence

from pmatmed.errors import InputError
from pmatmed.model.fields import shown
from pmatmed.model.matroids.document import TOTAL
from pmatmed.model.matroids.laminar import LaminarOracle
from pmatmed.model.matroids.oracle import Limit, Minimum, Oracle
from pmatmed.model.points import Facility
from pmatmed.model.wording import counted, listed


def check_minimums(facilities: Sequence[Facility], oracle: Oracle) -> None:
    """Refuse minimums that no set meets. The kept sites must be known to be independent."""
    kept = [index for index, facility in enumerate(facilities) if facility.keep]
    if not oracle.minimums or oracle.allows(oracle.filled(kept)):
        return
    for members, least, name in oracle.minimums:
        if least > len(members):
            raise InputError(
                f"At least {least:,} must open in {shown(name)}, but it has "
                f"{counted(len(members), 'facility')}. Lower that minimum."
            )
    for limit in sorted(oracle.limits, key=lambda limit: len(limit.members)):
        _check_room(limit, oracle, kept)
    for minimum in oracle.minimums:
        _check_supply(minimum, oracle)


def _check_room(limit: Limit, oracle: Oracle, kept: Sequence[int]) -> None:
    """Refuse a capacity that is below what the minimums and kept sites inside it take."""
    members = set(limit.members)
    inner = [minimum for minimum in oracle.minimums if members.issuperset(minimum.members)]
    fixed = [site for site in kept if site in members]
    if not inner or (needed := len(_uncapped(oracle, inner).filled(fixed))) <= limit.capacity:
        return
    minimums = listed((f"{least:,} in {shown(name)}" for _, least, name in inner), 8)
    besides = f" with {counted(len(fixed), 'kept site')}" if fixed else ""
    where = "in all" if limit.name == TOTAL else f"in {shown(limit.name)}"
    raise InputError(
        f"The minimums ({minimums}){besides} need {counted(needed, 'facility')}, but at most "
        f"{limit.capacity:,} may open {where}. Lower a minimum, or raise that limit."
    )


def _uncapped(oracle: Oracle, minimums: Sequence[Minimum]) -> Oracle:
    return LaminarOracle(oracle.size, (), minimums)


def _check_supply(minimum: Minimum, oracle: Oracle) -> None:
    """Refuse a minimum that is above what the capacities inside it allow."""
    members = set(minimum.members)
    inner = [limit for limit in oracle.limits if members.issuperset(limit.members)]
    if (most := LaminarOracle(oracle.size, inner).rank(minimum.members)) < minimum.least:
        binding = [limit for limit in inner if limit.capacity < len(limit.members)]
        limits = listed((f"{size:,} in {shown(name)}" for _, size, name in binding), 8)
        raise InputError(
            f"At least {minimum.least:,} must open in {shown(minimum.name)}, but the capacities "
            f"inside it ({limits}) allow only {most:,}. Lower that minimum, or raise one of those."
        )
