"""The immutable record of one run. Everything that draws or explains is a view of it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, Protocol

import numpy as np

from pmatmed.model.arrays import Floats, Indices
from pmatmed.model.instance import Instance
from pmatmed.model.shown_costs import shown_cost
from pmatmed.model.triangles import Shortcut
from pmatmed.rounding.check import Check
from pmatmed.rounding.relaxation import Relaxation
from pmatmed.rounding.solution import Solution
from pmatmed.rounding.variants import Guarantee, Variant


@dataclass(frozen=True)
class Exact:
    """The outcome of the search for the cheapest independent set that meets every radius."""

    solution: Solution | None
    proven: bool
    """The solution is optimal or, with no solution, there is none. False at the time limit."""
    bound: float
    """No set that meets every radius costs less."""
    searched: bool
    """False if the LP value alone proved the solution optimal."""

    @property
    def gap(self) -> float | None:
        """The share of the solution's cost that a better one might still save."""
        if self.solution is None:
            return None
        return 0.0 if self.proven else 1 - self.bound / self.solution.cost

    def summary(self, instance: Instance) -> dict[str, Any] | None:
        status = {"proven": self.proven, "gap": self.gap, "bound": self.bound}
        if self.solution:
            return self.solution.summary(instance) | status
        nothing = {"open": None, "cost": None, "max_dilation": None, "assignment": None}
        return None if self.proven else nothing | status


class Views(Protocol):
    """Renders a run. The code for that lies in higher layers, so `api.py` supplies it."""

    def html(self, run: "Run") -> str: ...
    def figure(self, run: "Run", stage: str | int, dark: bool) -> Any: ...
    def frame(self, run: "Run") -> Any: ...


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Run(ABC):
    """What each stage decided. `to_dict`, `to_frame` and `figure` are public.

    The attributes may change between releases. Each algorithm adds its stages in a subclass.
    """

    views: ClassVar[Views]

    instance: Instance
    variant: Variant
    lp: Relaxation
    rounded: Solution
    shortcut: Shortcut | None
    """Where the distances break the triangle inequality, if they do.

    A pair with no route is infinitely far apart, so any way round between the two is a shortcut.
    """
    proof: tuple[Check, ...] = ()
    improved: Solution | None = None
    """`improved` and `exact` are not part of the paper, and are None unless asked for."""
    exact: Exact | None = None

    @property
    def checks(self) -> tuple[Check, ...]:
        """The steps of the proof that a finished run could fail."""
        return tuple(check for check in self.proof if not check.claim.guard)

    @property
    def guarantee(self) -> Guarantee | None:
        """None where the distances are not a metric, or the LP's value is not certified."""
        holds = self.lp.certified and not self.shortcut
        return self.variant.guarantee_under(self.instance.power) if holds else None

    @property
    def shown_guarantee(self) -> Guarantee | None:
        """The guarantee with its cost factor on the equivalent trip, if there is a power."""
        found = self.guarantee
        return found and found._replace(cost=self.variant.stretch(self.instance.power))

    @property
    def solutions(self) -> dict[str, Solution]:
        """Each solution that the run has, under its own name."""
        exact = self.exact.solution if self.exact else None
        named = {"rounded": self.rounded, "improved": self.improved, "exact": exact}
        return {name: solution for name, solution in named.items() if solution}

    @property
    @abstractmethod
    def representatives(self) -> Indices:
        """For each client, the centre or anchor through which the proof routes it."""

    @abstractmethod
    def stages(self) -> dict[str, Any]:
        """The algorithm's own part of the result document."""

    def cost_factor(self, solution: Solution) -> float:
        """The solution's cost as a multiple of the LP value; 1 where both are 0."""
        if self.lp.value == 0:
            return np.inf if solution.cost else 1.0
        return solution.cost / self.lp.value

    def to_dict(self) -> dict[str, Any]:
        """The result document, as `pmatmed solve --json` prints it."""
        instance = self.instance
        beyond: dict[str, Any] = {}
        if self.improved:
            beyond["improved"] = self.improved.summary(instance)
        if self.exact:
            beyond["exact"] = self.exact.summary(instance)
        return {
            "variant": self.variant.name,
            "epsilon": self.variant.used_epsilon,
            "guarantee": self.guarantee._asdict() if self.guarantee else None,
            **({"power": instance.power} if instance.power != 1 else {}),
            "lp": {"value": self.lp.value, "bound": self.lp.bound, "y": self._openings(self.lp.y)},
            "filter": None,
            "half": None,
            **self.stages(),
            "rounded": self.rounded.summary(instance),
            **beyond,
            "checks": [check.summary(instance) for check in self.checks],
        }

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row a client, in their order, and their ids as its index."""
        return self.views.frame(self)

    def figure(self, stage: str | int = "result", *, dark: bool = False) -> Any:
        """A Plotly figure of what a stage decided, or of one step by its number in the player.

        Raises `InputError`, which lists this run's stages, if it has no such stage.
        """
        return self.views.figure(self, stage, dark)

    def _repr_html_(self) -> str:
        """In a notebook, a run shows itself as the player."""
        return self.views.html(self)

    def _openings(self, y: Floats) -> dict[str, float]:
        return {self.instance.facilities[i].id: float(y[i]) for i in np.flatnonzero(y)}

    def __repr__(self) -> str:
        lp, cost = (
            shown_cost(self.instance, value) for value in (self.lp.value, self.rounded.cost)
        )
        trips = "" if self.instance.power == 1 else " (equivalent trips)"
        return f"<Run {self.variant.name}: LP {lp:g}, rounded {cost:g}{trips}>"
