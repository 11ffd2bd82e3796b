"""The command `pmatmed solve`."""

import argparse
import json

from pmatmed.analysis.infeasibility import DiagnosedInfeasible
from pmatmed.analysis.local_fixes import local_fixes
from pmatmed.analysis.pipeline import add_improved_and_exact, run_diagnosed
from pmatmed.cli.instances import add_instance_options, instance_from
from pmatmed.cli.output import print_notice, write
from pmatmed.errors import Infeasible
from pmatmed.explain.steps.distance_warnings import stranded_words
from pmatmed.export.summary import summarise
from pmatmed.formats.spreadsheets import assignment_rows, csv_bytes
from pmatmed.model.fields import number
from pmatmed.model.shown_costs import cost_name
from pmatmed.model.wording import percent
from pmatmed.rounding.record import Run
from pmatmed.rounding.variants import named_variant
from pmatmed.solver.progress import Progress
from pmatmed.tradeoffs.frontier_heuristic import obvious_saving

HELP = "solve an instance file, tables or a sample"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_instance_options(parser)
    parser.add_argument("--json", action="store_true", help="print the whole result as JSON")
    parser.add_argument("--assignments", metavar="CSV", help="write each client's facility here")


def execute(options: argparse.Namespace) -> None:
    run = run_from(options)
    if options.assignments:
        write(options.assignments, csv_bytes(assignment_rows(run)))
    if options.json:
        warn_if_stranded(run)
    print(json.dumps(run.to_dict(), indent=2) if options.json else summarise(run))
    if not (options.json or options.improve or options.exact) and (saving := obvious_saving(run)):
        print(
            f"\nA few swaps would save {percent(saving)} of this {cost_name(run.instance)}: try "
            "--improve."
        )


def run_from(options: argparse.Namespace) -> Run:
    instance = instance_from(options)
    seconds, progress = number(options.time_limit, "--time-limit"), Progress()
    variant = named_variant(options.variant, options.epsilon, instance)
    try:
        run = run_diagnosed(instance, variant, progress)
    except DiagnosedInfeasible as error:
        print_notice(str(error))
        print_notice(error.with_remedy(progress).diagnosis.remedy())
        raise Infeasible(local_fixes(instance, error.diagnosis, progress).words(instance)) from None
    return add_improved_and_exact(
        run, progress, improved=options.improve, exact=options.exact, time_limit=seconds
    )


def warn_if_stranded(run: Run) -> None:
    """Warn of clients with no route, for the commands that print no summary to say so."""
    if words := stranded_words(run.instance, run.rounded):
        print_notice(f"In the rounded solution, {words}")
