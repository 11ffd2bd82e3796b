"""What the paper's stages say about each point."""

from collections.abc import Iterable, Iterator

from pmatmed.explain.steps.facts import Fact, lengths, used
from pmatmed.model.wording import length
from pmatmed.rounding.paper.balls import guardians
from pmatmed.rounding.paper.record import PaperRun


def client_facts(run: PaperRun) -> Iterator[Fact]:
    instance, unit = run.instance, run.instance.length_unit
    filtering, half, centres = run.filtering, run.half, run.filtering.centres
    client = [point.id for point in instance.clients]
    facility = [point.id for point in instance.facilities]
    own, centre_of = filtering.cluster_of, filtering.centre_of

    def by_centre(values: Iterable[str]) -> list[str]:
        listed = [*values]
        return [listed[position] for position in own]

    yield Fact("cover radius (λ)", "filter-radii", lengths(instance, filtering.cover_radius))
    hops = enumerate(zip(centre_of, lengths(instance, filtering.hop), strict=True))
    words = ["itself" if j == k else f"{client[j]}, {d} away" for k, (j, d) in hops]
    yield Fact("centre (j)", "filter-pick", words, own)
    classes = (
        f"{'self-sufficient' if sets.self_sufficient else 'may borrow'}; "
        f"γ = {length(sets.foreign_distance, unit)}, ρ = {length(sets.unit_radius, unit)}"
        for sets in run.balls
    )
    yield Fact("its centre", "balls-unit", by_centre(classes), own)
    pairs = zip(half.primary, half.secondary, strict=True)
    uses = (facility[i] if i == k else f"½ {facility[i]}, ½ {facility[k]}" for i, k in pairs)
    yield Fact("its centre uses", "half-vertex", by_centre(uses))
    served = run.integral.served_by
    route = lengths(instance, filtering.hop + instance.space.pairs(centres, served)[own])
    ways = [
        (f"{client[j]} → " if j != k else "")
        + f"{facility[served[own[k]]]}, "
        + (f"{route[k]} in all" if route[k] != "∞" else "but it has no route")
        for k, j in enumerate(centre_of.tolist())
    ]
    yield Fact("the proof's route", "integral-pairs", ways)


def facility_facts(run: PaperRun) -> Iterator[Fact]:
    instance = run.instance
    owners = guardians(run.balls, len(instance.facilities))
    names = [instance.clients[j].id if j >= 0 else "" for j in owners]
    yield Fact("in the G of", "half-vertex", names)
    yield Fact("half-integral (ŷ)", "half-vertex", used(instance, run.half.y))
    yield Fact("in the end (ỹ)", "integral-done", used(instance, run.integral.y))
