"""The questions before the decisions of the shrinking circles."""

from collections.abc import Iterable, Iterator

import numpy as np

from pmatmed.explain.shrink.writer import (
    ShrinkStepWriter,
    anchors_met,
    offer_batches,
    radius_at_offer,
)
from pmatmed.explain.steps.questions import MOST_OPTIONS, Option, Question, mixed
from pmatmed.explain.steps.signs import MOST_SIGNS, amounts, on_client, on_site, trip
from pmatmed.explain.steps.step import Step
from pmatmed.model.arrays import Indices
from pmatmed.model.wording import amount, figure
from pmatmed.rounding.shrink.anchors import NONE
from pmatmed.rounding.shrink.record import ShrinkRun


def questions(run: ShrinkRun, steps: Iterable[Step]) -> Iterator[Question | None]:
    writer, number, offers = ShrinkStepWriter(run), 0, iter(list[Indices]())
    few = len(run.instance.clients) <= MOST_OPTIONS
    for step in steps:
        if step.kind == "round-shrink":
            number += 1
            offers = iter(offer_batches(run, number))
            yield _who_shrinks(writer, number) if few else None
        elif step.kind in ("round-offer", "round-displace"):
            places = next(offers)
            yield _who_wins(writer, number, int(places[0])) if len(places) == 1 else None
        elif step.kind == "anchors-pick" and len(step.centres) == 1 and few:
            yield _who_is_blocked(writer, step.centres[0])
        else:
            yield None


def _who_is_blocked(writer: ShrinkStepWriter, tenure: int) -> Question | None:
    first, anchor, options = writer.run.first_offers, writer.anchor(tenure), []
    circles, client = writer.run.rounds[0].circles, writer.run.tenures[tenure].client
    for j in np.flatnonzero(first.tenure >= tenure).tolist():
        name, blocked = writer.client(j), bool(first.tenure[j] == tenure)
        if blocked and first.link[j] != NONE:
            feedback = f"The circles of {name} and {anchor} share {writer.facility(first.link[j])}."
            link = first.link[j]
            signs = [trip(j, link), trip(client, link), on_site(link, "shared")]
            options.append(Option(name, True, feedback, j, signs))
        elif not blocked:
            feedback = (
                f"No facility that the LP opens is in the circles of both {name} and {anchor}. It "
                "is not enough that the discs overlap."
            )
            signs = [on_client(j, "shares no facility")]
            signs += [trip(j, i) for i in circles.members(j)[:MOST_SIGNS]]
            options.append(Option(name, False, feedback, j, signs))
    prompt = f"{anchor} is the next anchor. Click a client that it blocks."
    return mixed(Question(prompt, "clients", options, [on_client(client, "anchor")]))


def _who_shrinks(writer: ShrinkStepWriter, number: int) -> Question | None:
    before, now = writer.run.rounds[number - 1 : number + 1]
    options = []
    for j, held in enumerate(before.circles.held_inside(now.y).tolist()):
        shrinks = bool(now.circles.radii[j] < before.circles.radii[j])
        verdict = "a whole unit" if shrinks else f"only {amount(held)}" if held else "nothing"
        feedback = f"Strictly inside the circle of {writer.client(j)}, {verdict} is open."
        signs = [on_client(j, f"{amount(held)} inside", before.circles.radii[j])]
        own = np.flatnonzero((before.circles.client == j) & before.circles.inside)
        inside = [i for i in before.circles.facility[own].tolist() if now.y[i]]
        signs += [trip(j, i, amount(now.y[i])) for i in inside[:MOST_SIGNS]]
        options.append(Option(writer.client(j), shrinks, feedback, j, signs))
    prompt = "Add up what is open strictly inside each circle. Click a client whose circle shrinks."
    given = amounts(now.y, np.flatnonzero(now.y)) if np.count_nonzero(now.y) <= MOST_SIGNS else []
    return mixed(Question(prompt, "clients", options, given))


def _who_wins(writer: ShrinkStepWriter, number: int, place: int) -> Question | None:
    run, offers = writer.run, writer.run.rounds[number].offers
    client, wins = int(offers.client[place]), offers.link[place] == NONE
    rivals = anchors_met(run, number, place)
    if len(rivals) != 1:
        return None
    own, rival = run.rounds[number].circles.radii[client], rivals[0].client
    theirs, name = radius_at_offer(run, number, place, rival), writer.client(client)
    feedback = writer.comparison(own, theirs)
    signs = [
        on_client(j, figure(radius) + writer.level_of(radius), radius)
        for j, radius in ((client, own), (rival, theirs))
    ]
    return Question(
        f"The circle of {name}, now {writer.length(own)}, meets that of the anchor "
        f"{writer.client(rival)}, {writer.length(theirs)}. {writer.turn(number, place)} "
        f"{writer.rule_near(own)} What happens?",
        None,
        [
            Option(f"{name} displaces it", bool(wins), feedback, signs=signs),
            Option(f"{name} is blocked", not wins, feedback, signs=signs),
        ],
    )
