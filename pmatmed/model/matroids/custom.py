"""Any matroid, from its rank function alone."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from itertools import combinations
from numbers import Integral

from pmatmed.errors import InputError
from pmatmed.model.arrays import Floats
from pmatmed.model.fields import shown
from pmatmed.model.matroids.minimum_norm import violated_by_rank
from pmatmed.model.matroids.oracle import Limit, Oracle

_MAX_CHECKED = 14


class Matroid(ABC):
    """Subclass this, supply `rank`, and pass an object to `Instance.with_matroid`."""

    @abstractmethod
    def rank(self, facilities: frozenset[str]) -> int:
        """The most of these facilities, given by id, that may be open together."""

    def check_axioms(self, facilities: Iterable[str]) -> None:
        """Raise `InputError`, with an example, unless `rank` is a matroid's on these facilities.

        Every subset is tried, so there may be 14 facilities at most.
        """
        ground = [*dict.fromkeys(facilities)]
        if len(ground) > _MAX_CHECKED:
            raise InputError(
                f"check_axioms tries every subset, so it takes at most {_MAX_CHECKED} "
                f"facilities, not {len(ground)}. Give it a part of them."
            )
        sizes = range(len(ground) + 1)
        parts = [frozenset(part) for size in sizes for part in combinations(ground, size)]
        rank = {part: _checked_rank(self, part) for part in parts}
        for part in parts:
            gain = {name: rank[part | {name}] - rank[part] for name in ground if name not in part}
            for name, step in gain.items():
                if step not in (0, 1):
                    raise InputError(
                        f"Not a matroid: adding {name!r} to {sorted(part)} changes the rank "
                        f"by {step}, not by 0 or 1."
                    )
            for one, two in combinations([name for name in gain if not gain[name]], 2):
                if rank[part | {one, two}] != rank[part]:
                    raise InputError(
                        f"Not a matroid: neither {one!r} nor {two!r} raises the rank of "
                        f"{sorted(part)}, but together they change it."
                    )


class RankOracle(Oracle):
    """A user's `Matroid` on the facilities with these ids."""

    def __init__(self, matroid: Matroid, ids: Sequence[str]) -> None:
        def rank(facilities: frozenset[int]) -> int:
            return _checked_rank(matroid, frozenset(ids[i] for i in facilities))

        self.matroid, self.size = matroid, len(ids)
        self._rank = lru_cache(maxsize=50_000)(rank)
        everything = tuple(range(self.size))
        self.limits = (Limit(everything, self.full_rank),)

    def rank(self, facilities: Collection[int]) -> int:
        return self._rank(frozenset(facilities))

    def violated(self, y: Floats) -> list[Limit]:
        return violated_by_rank(self, y)


def _checked_rank(matroid: Matroid, facilities: frozenset[str]) -> int:
    rank = matroid.rank(facilities)
    if not isinstance(rank, Integral) or not 0 <= rank <= len(facilities):
        raise InputError(
            f"Not a matroid: the rank of {shown(sorted(facilities))} is {shown(rank)}, which is "
            f"not a whole number from 0 to {len(facilities)}."
        )
    return int(rank)
