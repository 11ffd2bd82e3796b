"""How each of the paper's variants filters, and when it applies."""

import numpy as np

from pmatmed.model.arrays import Floats
from pmatmed.model.fields import shown
from pmatmed.model.instance import Instance
from pmatmed.model.tolerances import within
from pmatmed.rounding.variants import Variant


def cut_share(variant: Variant) -> float:
    """c = min(1, 4ε). In `tight`, the set G of a centre in C_b is cut to the radius c·L."""
    return min(1.0, 4 * variant.epsilon)


def priorities(variant: Variant, radii: Floats, lp_distance: Floats) -> Floats:
    """φ, the order in which Filter looks at clients."""
    return np.minimum(radii, 2 * lp_distance) if variant.name == "radius" else lp_distance


def cover_radii(variant: Variant, radii: Floats, lp_distance: Floats) -> Floats:
    """λ: a centre covers the client k if it lies within 2λ(k)."""
    if variant.name == "cost":
        return 2 * lp_distance
    if variant.name == "tight":
        return np.where(within(lp_distance, variant.epsilon * radii), 2 * lp_distance, radii)
    return np.minimum(radii, 2 * lp_distance)


def obstacle(variant: Variant, instance: Instance, lp_distance: Floats | None) -> str | None:
    """Why `variant` does not apply, or None. `uniform` is tested only given the LP distances."""
    if variant.name == "tight":
        return _tight_obstacle(instance)
    if variant.name == "uniform" and lp_distance is not None:
        return _uniform_obstacle(instance, lp_distance)
    return None


def _radius_of(instance: Instance, client: int) -> str:
    radius = instance.radii[client]
    limit = f"radius {radius:.10g}" if np.isfinite(radius) else "no radius"
    return f"{shown(instance.clients[client].id)} has {limit}"


def _tight_obstacle(instance: Instance) -> str | None:
    low, high = int(instance.radii.argmin()), int(instance.radii.argmax())
    needs = "The tight variant needs one finite radius for all clients, but"
    if not within(instance.radii[high], instance.radii[low]):
        return f"{needs} {_radius_of(instance, low)} and {_radius_of(instance, high)}."
    return None if np.isfinite(instance.radii[high]) else f"{needs} no client has a radius."


def _uniform_obstacle(instance: Instance, lp_distance: Floats) -> str | None:
    """Name two clients j and k with C̄_j ≤ C̄_k but r_j > r_k, if there are any."""
    order = np.argsort(lp_distance, kind="stable")
    ascending, radii = lp_distance[order], instance.radii[order]
    level = np.cumsum(np.append(False, ~within(ascending[1:], ascending[:-1])))
    last_tie = np.searchsorted(level, level, side="right") - 1
    narrow = np.flatnonzero(~within(np.maximum.accumulate(radii)[last_tie], radii))
    if not narrow.size:
        return None
    late = int(order[narrow[0]])
    early = int(order[radii[: last_tie[narrow[0]] + 1].argmax()])
    return (
        "The uniform variant needs equal radii, or radii that never decrease as the LP distance "
        f"grows. Here {_radius_of(instance, early)} at LP distance {lp_distance[early]:.4g}, but "
        f"{_radius_of(instance, late)} at LP distance {lp_distance[late]:.4g}."
    )
