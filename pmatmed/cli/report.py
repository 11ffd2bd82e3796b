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
from pmatmed.rounding.variants import DEFAULT_EPSILON
from pmatmed.solver.progress import Progress
from pmatmed.tradeoffs.frontier import trace_frontier
from pmatmed.tradeoffs.plans import without_empty_radii

HELP = "write what fairness costs as one printable page"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_instance_options(parser)
    add = parser.add_argument
    add("-o", "--output", default="report.html", help="(%(default)s)")
    add("--plan", type=int, metavar="N", help="show the Nth cheapest plan, not the suggested one")
    add("--free-empty", action="store_true", help="give no radius to clients with no demand")
    add("--json", action="store_true", help="print every plan worth considering as JSON")
    add("--assignments", metavar="CSV", help="write each client's facility in the plan here")


def execute(options: argparse.Namespace) -> None:
    from pmatmed.tradeoffs.named_plans import PlanChoices
    from pmatmed.tradeoffs.plan_files import trip_rows
    from pmatmed.tradeoffs.report.page import report_html
    from pmatmed.tradeoffs.wording.assumptions import proof_sentence
    from pmatmed.tradeoffs.wording.sentences import empty_place_sentence, headline

    instance = instance_from(options)
    if options.free_empty:
        instance = without_empty_radii(instance)
    progress = Progress(number(options.time_limit, "--time-limit"))
    rounding = options.variant not in (None, "radius") or options.epsilon != DEFAULT_EPSILON
    if rounding or options.improve or options.exact:
        print_notice("--variant, --epsilon, --improve and --exact do not change a report's plans.")
    *_, found = trace_frontier(instance, progress)
    choices = PlanChoices(found)
    count = len(found.plans)
    if options.plan is not None and not 1 <= options.plan <= count:
        raise InputError(f"--plan {options.plan}: expected 1 to {count}, the plans found.")
    before, after = choices.pair(second=choices.steps[options.plan - 1].key if options.plan else "")
    write(options.output, report_html(choices, before, after).encode())
    if options.assignments:
        rows = trip_rows(found.instance, after.plan.solution, before.plan.solution)
        write(options.assignments, csv_bytes(rows))
    if empty := empty_place_sentence(choices, before, after):
        print_notice(f"{empty} --free-empty lifts such limits.")
    if not choices.complete:
        print_notice(f"{proof_sentence(choices)} A longer --time-limit may find more.")
    if options.json:
        # JSON has no infinity, which is the dilation of a broken radius of 0.
        plans = [{k: None if v == math.inf else v for k, v in row.items()} for row in found.rows()]
        print(json.dumps(plans, indent=2))
    else:
        print(f"{printable(headline(choices, before, after))}\nWrote {options.output}")
