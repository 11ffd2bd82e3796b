"""The price of fairness in a sentence or two."""

from pmatmed.analysis.fairness import Change
from pmatmed.model.wording import counted, figure, percent
from pmatmed.story.step import verb


def price_sentence(change: Change) -> str:
    free, fair = change.free, change.fair
    if free.stranded.any() or fair.stranded.any():
        sides = (("ignoring radii", free), ("respecting them", fair))
        lost = [
            f"{counted(int(s.stranded.sum()), 'client')} when {side}"
            for side, s in sides
            if s.stranded.any()
        ]
        return f"No price can be put on this: there is no route for {' and '.join(lost)}."
    if not (change.gainers.any() or change.losers.any()) and free.cost == fair.cost:
        return "Here fairness is free: the solution is the same with and without the radii."
    extra = fair.cost - free.cost
    size = percent(abs(extra) / free.cost) if free.cost else figure(abs(extra))
    price = f"{size} {'more' if extra > 0 else 'less'} cost" if extra else "The same cost"
    before, after = free.distance.max(), fair.distance.max()
    trip = f"leaves the worst trip at {figure(before)}"
    if figure(before) != figure(after):
        way = "shortens" if after < before else "lengthens"
        by = f" by {percent(abs(after - before) / before)}," if before else ""
        trip = f"{way} the worst trip{by} from {figure(before)} to {figure(after)}"
    return f"{price} {trip}."


def who_sentence(change: Change) -> str:
    demands = change.instance.demands

    def group(chosen: list[bool], one: str, many: str) -> str:
        count = sum(chosen)
        share = (
            f" ({percent(demands[chosen].sum() / demands.sum())} of demand)"
            if demands.any() and count
            else ""
        )
        return f"{counted(count, 'client')}{share} {verb(count, one, many)}"

    gain = group(change.gainers.tolist(), "gains", "gain")
    lose = group(change.losers.tolist(), "loses", "lose")
    if change.free.stranded.any() or change.fair.stranded.any():
        return f"{gain}; {lose}. The improved and exact solutions look for a route for everyone."
    before, after = (figure(values.max()) for values in change.measure("dilation"))
    return f"{gain}; {lose}. The worst dilation (trip ÷ radius) goes from {before} to {after}."
