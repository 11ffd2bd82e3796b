"""The command `pmatmed`."""

import argparse
import io
import json
import math
import os
import sys
from collections.abc import Sequence

from pmatmed import __version__
from pmatmed.analysis.infeasibility import DiagnosedInfeasible
from pmatmed.analysis.local_fixes import local_fixes
from pmatmed.analysis.pipeline import add_improved_and_exact, run_diagnosed
from pmatmed.cli import worksheet
from pmatmed.cli.instances import add_instance_options, instance_from
from pmatmed.cli.output import print_notice, write
from pmatmed.errors import Infeasible, InputError, PmatmedError
from pmatmed.explain.steps.distance_warnings import stranded_words
from pmatmed.export.summary import printable, summarise
from pmatmed.formats.samples import load_sample, sample_names
from pmatmed.formats.spreadsheets import assignment_rows, csv_bytes
from pmatmed.model.fields import number
from pmatmed.model.wording import percent
from pmatmed.rounding.record import Run
from pmatmed.rounding.variants import DEFAULT_EPSILON, Variant
from pmatmed.solver.progress import Progress
from pmatmed.tradeoffs.frontier import trace_frontier
from pmatmed.tradeoffs.frontier_heuristic import obvious_saving
from pmatmed.tradeoffs.plans import freeing_the_empty


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns 0, or 2 for bad input, 3 for an infeasible LP and 1 for any other failure."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    options = _parser().parse_args(arguments)
    try:
        options.command(options)
        sys.stdout.flush()
    except PmatmedError as error:
        print_notice(str(error))
        return 2 if isinstance(error, InputError) else 3 if isinstance(error, Infeasible) else 1
    except MemoryError:
        print_notice("There is not enough memory for this instance.")
        return 1
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="pmatmed", description="Bajpai and Chekuri's LP rounding for Priority Matroid Median."
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    app = commands.add_parser("app", help="open the app in a browser")
    app.add_argument("--host", default="127.0.0.1", help="address to listen on (%(default)s)")
    app.add_argument("--port", type=int, help="port to listen on (8501, or the next free one)")
    app.add_argument("--headless", action="store_true", help="do not open a browser")
    app.set_defaults(command=_app)

    solver = commands.add_parser("solve", help="solve an instance file, tables or a sample")
    add_instance_options(solver)
    solver.add_argument("--json", action="store_true", help="print the whole result as JSON")
    solver.add_argument("--assignments", metavar="CSV", help="write each client's facility here")
    solver.set_defaults(command=_solve)

    export = commands.add_parser("export", help="write every step as one offline HTML file")
    add_instance_options(export)
    export.add_argument("-o", "--output", default="walkthrough.html", help="(%(default)s)")
    export.set_defaults(command=_export)

    report = commands.add_parser("report", help="write what fairness costs as one printable page")
    add_instance_options(report)
    add = report.add_argument
    add("-o", "--output", default="report.html", help="(%(default)s)")
    add("--plan", type=int, metavar="N", help="show the Nth cheapest plan, not the suggested one")
    add("--free-empty", action="store_true", help="give no radius to clients with no demand")
    add("--json", action="store_true", help="print every plan worth considering as JSON")
    add("--assignments", metavar="CSV", help="write each client's facility in the plan here")
    report.set_defaults(command=_report)

    sheets = commands.add_parser("worksheet", help="write an exercise for each student, and a key")
    worksheet.add_options(sheets)
    sheets.set_defaults(command=worksheet.write_worksheets)

    commands.add_parser("samples", help="list the samples").set_defaults(command=_samples)
    return parser


def _app(options: argparse.Namespace) -> None:
    from pmatmed.ui.server import serve

    serve(options.host, options.port, options.headless)


def _solve(options: argparse.Namespace) -> None:
    run = _run(options)
    if options.assignments:
        write(options.assignments, csv_bytes(assignment_rows(run)))
    if options.json:
        _tell_if_stranded(run)
    print(json.dumps(run.to_dict(), indent=2) if options.json else summarise(run))
    if not (options.json or options.improve or options.exact) and (saving := obvious_saving(run)):
        print(f"\nA few swaps would save {percent(saving)} of this cost: try --improve.")


def _export(options: argparse.Namespace) -> None:
    from pmatmed.export.walkthrough import walkthrough_html

    _tell_if_stranded(run := _run(options))
    write(options.output, walkthrough_html(run).encode())
    print(f"Wrote {options.output}")


def _report(options: argparse.Namespace) -> None:
    from pmatmed.tradeoffs.named_plans import Choices
    from pmatmed.tradeoffs.plan_files import trip_rows
    from pmatmed.tradeoffs.report.page import report_html
    from pmatmed.tradeoffs.wording.sentences import empty_sentence, headline
    from pmatmed.tradeoffs.wording.tables import proof_sentence

    instance = instance_from(options)
    progress = Progress(number(options.time_limit, "--time-limit"))
    rounding = (options.variant, options.epsilon) != ("radius", DEFAULT_EPSILON)
    if rounding or options.improve or options.exact:
        print_notice("--variant, --epsilon, --improve and --exact do not change a report's plans.")
    *_, found = trace_frontier(
        freeing_the_empty(instance) if options.free_empty else instance, progress
    )
    choices = Choices(found)
    if options.plan is not None and not 1 <= options.plan <= len(found.plans):
        raise InputError(
            f"--plan {options.plan}: expected 1 to {len(found.plans)}, the plans found."
        )
    before, after = choices.pair(second=choices.steps[options.plan - 1].key if options.plan else "")
    write(options.output, report_html(choices, before, after).encode())
    if options.assignments:
        rows = trip_rows(found.instance, after.plan.solution, before.plan.solution)
        write(options.assignments, csv_bytes(rows))
    if empty := empty_sentence(choices, before, after):
        print_notice(f"{empty} --free-empty lifts such limits.")
    if not choices.complete:
        print_notice(f"{proof_sentence(choices)} A longer --time-limit may find more.")
    if options.json:
        # JSON has no infinity, which is the dilation of a broken radius of 0.
        plans = [{k: None if v == math.inf else v for k, v in row.items()} for row in found.rows()]
        print(json.dumps(plans, indent=2))
    else:
        print(f"{printable(headline(choices, before, after))}\nWrote {options.output}")


def _samples(options: argparse.Namespace) -> None:
    for name in sample_names():
        print(f"{name:<20}{load_sample(name).name}")


def _run(options: argparse.Namespace) -> Run:
    instance = instance_from(options)
    seconds, progress = number(options.time_limit, "--time-limit"), Progress()
    try:
        run = run_diagnosed(instance, Variant(options.variant, options.epsilon), progress)
    except DiagnosedInfeasible as error:
        print_notice(str(error))
        print_notice(error.with_remedy(progress).diagnosis.remedy())
        raise Infeasible(local_fixes(instance, error.diagnosis, progress).words(instance)) from None
    return add_improved_and_exact(
        run, progress, improved=options.improve, exact=options.exact, time_limit=seconds
    )


def _tell_if_stranded(run: Run) -> None:
    """For the commands that print no summary, which would say it."""
    if words := stranded_words(run.instance, run.rounded):
        print_notice(f"In the rounded solution, {words}")
