"""A lesson's questions about the paper as printed."""

import numpy as np

from pmatmed.explain.paper.counterfactuals import charges_of, opened_without_equality, printed_cells
from pmatmed.explain.paper.writer import PaperStepWriter
from pmatmed.explain.steps.questions import Option, Question, mixed
from pmatmed.explain.steps.signs import MOST_SIGNS, on_client, on_site, trip
from pmatmed.explain.steps.step import Step
from pmatmed.model.wording import amount, counted, figure
from pmatmed.rounding.paper.record import PaperRun


def _empty_core(run: PaperRun, _: Step) -> Question | None:
    if run.variant.name != "tight":
        return None
    writer, cover, x = PaperStepWriter(run), run.filtering.cover_radius, run.lp.x
    cells = printed_cells(run.instance, run.lp, run.variant)
    owner = {i: sets.centre for sets, _ in cells for i in sets.cell.tolist()}
    options = []
    for sets, held in cells:
        centre, name = sets.centre, writer.client(sets.centre)
        used = x.facility[x.of(centre)].tolist()
        signs = [on_client(centre, f"core holds {amount(held)}", cover[centre])]
        feedback = f"The core of {name} holds {amount(held)}, which is enough."
        if held < 0.5 and (lost := [i for i in used if owner[i] != centre]):
            site, rival = lost[0], owner[lost[0]]
            own, theirs = (figure(writer.distance(j, site)) for j in (centre, rival))
            feedback = (
                f"{writer.facility(site)} is in the ball of {name}, at {own}. But it is only "
                f"{theirs} from {writer.client(rival)}, so it falls in that centre's cell."
            )
            signs += [trip(centre, site, own), trip(rival, site, theirs)]
        else:
            signs += [trip(centre, i) for i in used[:MOST_SIGNS]]
        options.append(Option(name, held < 0.5, feedback, centre, signs))
    prompt = "These are the centres under the printed rule. Click the one whose core is left empty."
    given = [on_client(sets.centre, "", cover[sets.centre]) for sets, _ in cells]
    return mixed(Question(prompt, "clients", options, given, cells=[s.centre for s, _ in cells]))


def _opened_as_printed(run: PaperRun, _: Step) -> Question | None:
    leaders, charges = len(run.integral.leaders), charges_of(run)
    if leaders < 2 or opened_without_equality(run).size:
        return None
    sites = np.flatnonzero(run.half.y)[:MOST_SIGNS]
    signs = [on_site(i, f"would add {figure(charges[i])} to H") for i in sites]
    feedback = "No opening lowers H, and nothing forces one. So H is least, at 0, with all closed."
    labels = ("None", "Just one", f"One for each of the {counted(leaders, 'leader')}")
    return Question(
        "With ≤, how many facilities does the cheapest corner of R open here?",
        None,
        [
            Option(label, label == "None", feedback, None, signs, np.zeros(len(charges)))
            for label in labels[::-1]
        ],
    )


QUESTIONS = {"empty-core": _empty_core, "opened-as-printed": _opened_as_printed}
