"""The steps of Filter, which picks the centres."""

from collections.abc import Iterator

import numpy as np

from pmatmed.explain.paper.writer import PaperStepWriter
from pmatmed.explain.steps.step import Step, batches, verb
from pmatmed.model.wording import counted, figure

_RULES = {
    "radius": "Each client gets a cover radius (λ): twice its LP distance, or its own radius if "
    "that is less. Filter goes from small λ to large, so its order (φ) is λ itself.",
    "cost": "Each client gets a cover radius (λ) of twice its LP distance, even past its own "
    "radius. Filter's order (φ) is the LP distance.",
    "uniform": "Each client gets a cover radius (λ): twice its LP distance, or its radius if that "
    "is less. Filter's order (φ) is the LP distance.",
}


def filter_steps(writer: PaperStepWriter) -> Iterator[Step]:
    run, filtering = writer.run, writer.run.filtering
    cover = filtering.cover_radius
    yield writer.step(
        "filter-radii",
        "Each client gets a cover radius",
        _RULES.get(run.variant.name) or _tight_rule(writer),
        f"Here λ runs from {figure(cover.min())} to {writer.length(cover.max())}.",
    )
    for positions in batches(range(len(writer.centres))):
        members = np.concatenate([filtering.clusters[position] for position in positions])
        title = f"Filter picks {len(positions)} more centres"
        text = (
            f"In the same way it picks {writer.clients(writer.centres[positions])}. "
            f"Between them they cover {counted(len(members), 'client')}."
        )
        if len(positions) == 1:
            title = f"{writer.centre(positions[0])} becomes a centre"
            text = _pick(writer, positions[0])
        check = writer.check("covered", members) if len(members) > len(positions) else None
        yield writer.step(
            "filter-pick",
            title,
            text,
            check=check or writer.check("separated", writer.centres[positions]),
            centres=positions,
            clients=members,
            facilities=(),
        )
    count = len(writer.centres)
    yield writer.step(
        "filter-done",
        "Demand moves to the centres",
        f"{counted(count, 'centre')} now {verb(count, 'stands', 'stand')} for "
        f"{counted(len(cover), 'client')}, each with its cluster's demand (a′).",
        "No two of their λ balls meet, and each ball holds at least half a facility of the LP.",
        "Until the last step, only the centres count.",
        check=writer.check("moved-lp"),
        clients=writer.centres,
    )


def _tight_rule(writer: PaperStepWriter) -> str:
    length, large = writer.instance.radii.max(), int(writer.run.filtering.large.sum())
    return (
        f"A client is tiny if its LP distance is at most ε·L = "
        f"{writer.length(writer.run.variant.epsilon * length)}; its cover radius (λ) is then 2C̄. "
        f"The others, {large:,} here, are large, with λ = L = {writer.length(length)}. "
        "Filter's order (φ) is the LP distance. This variant follows our repair of the paper's "
        "section 6."
    )


def _pick(writer: PaperStepWriter, position: int) -> str:
    filtering, centre = writer.run.filtering, writer.centres[position]
    members = filtering.clusters[position]
    others = members[members != centre]
    joined = others[filtering.large[others] & ~filtering.large[centre]]
    covered = np.setdiff1d(others, joined)
    sentences = [
        f"Of the clients not yet covered, {writer.centre(position)} has the smallest order value, "
        f"φ = {writer.length(filtering.priority[centre])}."
    ]
    if covered.size:
        names = writer.clients(covered)
        sentences.append(f"It covers each one that is within twice that client's own λ: {names}.")
    if joined.size:
        limit = writer.instance.radii.max() + writer.run.balls[position].reach
        sentences.append(
            f"It also takes in the large {verb(len(joined), 'client', 'clients')} "
            f"{writer.clients(joined)}, within L plus its own reach, {writer.length(limit)}."
        )
    if not others.size:
        sentences.append("No other is within twice its own λ of it, so it stands alone.")
    else:
        sentences.append(f"Their demand moves to it, making {figure(filtering.demand[position])}.")
    return " ".join(sentences)
