"""The steps of the instance and of the LP."""

from collections.abc import Iterator

import numpy as np

from pmatmed.explain.steps.distance_warnings import cost_unit
from pmatmed.explain.steps.markup import named, verbatim
from pmatmed.explain.steps.step import Step, StepWriter, verb
from pmatmed.model.instance import Instance
from pmatmed.model.wording import amount, counted, exponent, listed


def instance_step(instance: Instance) -> Step:
    clients, facilities = len(instance.clients), len(instance.facilities)
    rank = instance.oracle.full_rank
    limited = int(np.isfinite(instance.radii).sum())
    radii = "No client has a radius, so only the cost counts."
    if limited:
        who = "Every client" if limited == clients else "Each client that has a radius"
        radii = f"{who} must find an open one within its radius."
    task = (
        f"Open at most {rank} of the {counted(facilities, 'facility')} (squares), within the "
        f"limits below, so that opening costs plus the trips of {counted(clients, 'client')} "
        f"(dots, sized by demand) are least. {radii}"
    )
    if instance.power != 1:
        task += (
            f" Beyond the paper, a trip of length d counts as d{exponent(instance.power)}, so long "
            "trips weigh more."
        )
    if minimums := instance.oracle.minimums:
        due = listed(f"{least:,} in {named(group)}" for _, least, group in minimums)
        task += f" Some groups have a minimum, which the paper does not allow for: {due}."
    if kept := [named(facility.id) for facility in instance.facilities if facility.keep]:
        rest = verb(len(kept), "stays open, and counts", "stay open, and count")
        task += f" {listed(kept)} (pinned) {rest} toward the limits."
    if missing := instance.space.missing_routes:
        trips = counted(clients * facilities, "possible trip")
        task += f" Of the {trips}, {missing:,} {verb(missing, 'has', 'have')} no route."
    if instance.description:
        task = f"{verbatim(' '.join(instance.description.split()))}\n\n{task}"
    return Step("instance", "The problem", task)


def lp_steps(writer: StepWriter) -> Iterator[Step]:
    lp = writer.run.lp
    used, partly = np.flatnonzero(lp.y), np.flatnonzero(lp.y % 1)
    how = f"Here it happens to open only whole ones: {writer.facilities(used)}."
    if partly.size:
        shares = listed(f"{amount(lp.y[i])} of {writer.facility(i)}" for i in partly.tolist())
        whole = len(used) - len(partly)
        besides = f"{counted(whole, 'facility')} in full, and " if whole else ""
        how = f"Here it opens {besides}{shares}; each square is filled that far (y)."
    kept = ", but must open all of a kept site" if writer.instance.kept.any() else ""
    unit = f" ({cost_unit(writer.instance, writer.unit)})" if writer.unit else ""
    if writer.instance.power != 1:
        unit = (
            ", as an equivalent trip (the one length that would cost as much if all travelled it)"
        )
    kept += ", and must meet every minimum" if writer.instance.oracle.minimums else ""
    yield writer.step(
        "lp-open",
        "The LP opens facilities in fractions",
        f"The linear program may open any fraction of a facility{kept}.",
        how,
        f"Its value is **{writer.cost(lp.value)}**{unit}"
        + (": no solution that meets every radius costs less." if lp.certified else "."),
        opening=lp.y,
        check=writer.check("lp-cover"),
        facilities=used,
    )
    # The example has demand and, if possible, several facilities; of those, the longest LP trip.
    pieces = np.minimum(np.bincount(lp.x.client), 2)
    example = int(np.lexsort((-lp.lp_distance, -pieces, writer.instance.demands == 0))[0])
    own = lp.x.of(example)
    sources = lp.x.facility[own]
    takes = listed(
        f"{'all' if share == 1 else amount(share)} from {writer.facility(i)} at {writer.length(d)}"
        for i, share, d in zip(sources, lp.x.amount[own], lp.x.distance[own], strict=True)
    )
    yield writer.step(
        "lp-serve",
        "Each client gathers one unit of service",
        "A client takes from the nearest facilities first (x), until it has one unit.",
        f"{writer.client(example)} takes {takes}.",
        f"Its average trip, the LP distance (C̄), is {writer.length(lp.lp_distance[example])}.",
        check=writer.check("lp-cover", [example]),
        clients=[example],
        facilities=sources,
    )
