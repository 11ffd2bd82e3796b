"""The command `pmatmed report`."""

import argparse
import json
import math

from pmatmed.cli.instances import add_instance_options, instance_from
from pmatmed.cli.output import print_notice, write
from pmatmed.errors import InputError
from pmatmed.export.summary import printable
from pmatmed.formats.spreadsheets import csv_bytes
from pmatmed.model.fields import number
from pmatmed.model.wording import counted
from pmatmed.rounding.variants import DEFAULT_EPSILON
from pmatmed.solver.progress import Progress
from pmatmed.tradeoffs.plans import Frontier

HELP = "write what fairness costs as one printable page"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_instance_options(parser)
    add = parser.add_argument
    add("-o", "--output", default="report.html", help="(%(default)s)")
    add("--plan", type=int, metavar="N", help="show the Nth cheapest plan, not the suggested one")
    add("--within", type=float, metavar="X", help="a standard: say how many are within this trip")
    add("--title", default="", help="by default the instance's name")
    add("--empty-sites", action="store_true", help="let places where nobody lives be sites")
    add("--free-empty", action="store_true", help=argparse.SUPPRESS)  # now always so
    add("--json", action="store_true", help="print every plan worth considering as JSON")
    add("--assignments", metavar="CSV", help="write each client's facility in the plan here")


def execute(options: argparse.Namespace) -> None:
    from pmatmed.tradeoffs.named_plans import PlanChoices
    from pmatmed.tradeoffs.plan_files import trip_rows
    from pmatmed.tradeoffs.questions.answers import Answers, search_answers
    from pmatmed.tradeoffs.questions.question import Question
    from pmatmed.tradeoffs.report.page import Setting, report_html
    from pmatmed.tradeoffs.wording.assumptions import proof_sentence
    from pmatmed.tradeoffs.wording.sentences import headline
    from pmatmed.tradeoffs.wording.standard import standard_sentences

    within = None if options.within is None else number(options.within, "--within")
    given, question = instance_from(options), Question(empty_sites=options.empty_sites)
    instance = question.asked_of(given)
    if left_out := len(given.facilities) - len(instance.facilities):
        print_notice(
            f"Left out as sites: {counted(left_out, 'place')} where nobody lives, which may be "
            "water. --empty-sites brings them back."
        )
    progress = Progress(number(options.time_limit, "--time-limit"))
    rounding = options.variant not in (None, "radius") or options.epsilon != DEFAULT_EPSILON
    if rounding or options.improve or options.exact:
        print_notice("--variant, --epsilon, --improve and --exact do not change a report's plans.")
    *_, answers = search_answers(Answers(Frontier(instance), within), progress, compromises=False)
    choices, found = PlanChoices(answers), answers.frontier
    count = len(found.plans)
    if options.plan is not None and not 1 <= options.plan <= count:
        raise InputError(f"--plan {options.plan}: expected 1 to {count}, the plans found.")
    before, after = choices.pair(second=choices.steps[options.plan - 1].key if options.plan else "")
    setting = Setting(question, left_out, options.title)
    write(options.output, report_html(choices, before, after, setting).encode())
    if options.assignments:
        rows = trip_rows(found.instance, after.plan.solution, before.plan.solution)
        write(options.assignments, csv_bytes(rows))
    if not choices.complete:
        print_notice(f"{proof_sentence(choices)} A longer --time-limit may find more.")
    if options.json:
        # JSON has no infinity, which is the dilation of a broken radius of 0.
        plans = [{k: None if v == math.inf else v for k, v in row.items()} for row in found.rows()]
        print(json.dumps(plans, indent=2))
    else:
        said = headline(choices, before, after), standard_sentences(choices)
        print(*map(printable, filter(None, said)), f"Wrote {options.output}", sep="\n")
