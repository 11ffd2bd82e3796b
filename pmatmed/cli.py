"""The command `pmatmed`."""

import argparse
import io
import json
import math
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from pmatmed import __version__
from pmatmed.analysis.exact import DEFAULT_TIME_LIMIT
from pmatmed.analysis.frontier import trace_frontier
from pmatmed.analysis.infeasibility import Explained
from pmatmed.analysis.pipeline import go_beyond, run_diagnosed
from pmatmed.analysis.plans import freeing_the_empty
from pmatmed.analysis.scouting import obvious_saving
from pmatmed.errors import Infeasible, InputError, PmatmedError
from pmatmed.formats.backdrops import with_backdrop
from pmatmed.formats.files import File, open_file
from pmatmed.formats.grids.books import is_whole_instance
from pmatmed.formats.instance_json import read_instance
from pmatmed.formats.reading.account import Account
from pmatmed.formats.reading.options import Options
from pmatmed.formats.samples import load_sample, sample_names
from pmatmed.formats.spreadsheets import assignment_rows, csv_bytes
from pmatmed.formats.tables import Reader, read_books
from pmatmed.model.edits import keep_sites, with_fields, with_radius_rule
from pmatmed.model.fields import number, shown
from pmatmed.model.instance import Instance
from pmatmed.model.wording import percent
from pmatmed.rounding.record import Run
from pmatmed.rounding.variants import DEFAULT_EPSILON, VARIANTS, Variant
from pmatmed.solver.watch import Watch
from pmatmed.story.distances import stranded_words
from pmatmed.story.summary import printable, summarise

_TABLE_OPTIONS = (
    *("facilities", "distances", "capacity", "column", "decimal"),
    *("sheet", "fill", "rows", "no_route", "crs", "unit"),
)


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
        _tell(str(error))
        return 2 if isinstance(error, InputError) else 3 if isinstance(error, Infeasible) else 1
    except MemoryError:
        _tell("There is not enough memory for this instance.")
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
    _add_instance_options(solver)
    solver.add_argument("--json", action="store_true", help="print the whole result as JSON")
    solver.add_argument("--assignments", metavar="CSV", help="write each client's facility here")
    solver.set_defaults(command=_solve)

    export = commands.add_parser("export", help="write every step as one offline HTML file")
    _add_instance_options(export)
    export.add_argument("-o", "--output", default="walkthrough.html", help="(%(default)s)")
    export.set_defaults(command=_export)

    report = commands.add_parser("report", help="write what fairness costs as one printable page")
    _add_instance_options(report)
    add = report.add_argument
    add("-o", "--output", default="report.html", help="(%(default)s)")
    add("--plan", type=int, metavar="N", help="show the Nth cheapest plan, not the suggested one")
    add("--free-empty", action="store_true", help="give no radius to clients with no demand")
    add("--json", action="store_true", help="print every plan worth considering as JSON")
    add("--assignments", metavar="CSV", help="write each client's facility in the plan here")
    report.set_defaults(command=_report)

    commands.add_parser("samples", help="list the samples").set_defaults(command=_samples)
    return parser


def _add_instance_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "file",
        metavar="FILE",
        nargs="?",
        help="instance JSON, a table of clients or distances, or a sample's name",
    )
    add("--variant", choices=VARIANTS, default="radius", help="(%(default)s)")
    add(
        "--epsilon",
        type=float,
        default=DEFAULT_EPSILON,
        metavar="E",
        help="for tight (%(default)s)",
    )
    add("--improve", action="store_true", help="also search for a better solution")
    add("--exact", action="store_true", help="also solve the integer program")
    add(
        "--time-limit",
        type=float,
        default=DEFAULT_TIME_LIMIT,
        metavar="SECONDS",
        help="for --exact, and for a report (%(default)g)",
    )
    add("--k", type=int, help="open at most this many facilities")
    add("--keep", action="append", metavar="ID", help="repeatable; a site that must stay open")
    add("--radius", metavar="R", help="a length for all, or own, none or neighbourhood")
    add("--multiplier", type=float, metavar="M", help="multiply every radius by this")
    add("--backdrop", metavar="FILE", help="a GIS file of streets or outlines, for the map")
    add = parser.add_argument_group("tables, workbooks and GIS files").add_argument
    add("--facilities", metavar="FILE", help="without it, the clients are the candidate sites")
    add("--distances", metavar="FILE", help="a wide or a long table, joined by id")
    add("--capacity", action="append", metavar="GROUP=N", help="repeatable; * is every other group")
    add("--column", action="append", metavar="FIELD=HEADER", help="repeatable; as in demand=POP")
    add("--sheet", action="append", metavar="ROLE=NAME", help="repeatable; as in clients=Towns")
    add("--fill", action="append", metavar="FIELD=VALUE", help="repeatable; fills empty cells")
    add("--rows", choices=("clients", "facilities"), help="what the rows of the distances are")
    add("--no-route", action="append", metavar="VALUE", help="repeatable; a mark such as 9999")
    add("--crs", metavar="CODE", help="the system of x and y, such as 4326 or 27700")
    add("--unit", help="of the distances and radii, such as m, km, mi, s or min")
    add("--encoding", help="for text that is not UTF-8, such as cp1250")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark, . or ,")


def _app(options: argparse.Namespace) -> None:
    from pmatmed.ui.server import serve

    serve(options.host, options.port, options.headless)


def _solve(options: argparse.Namespace) -> None:
    run = _run(options)
    if options.assignments:
        _write(options.assignments, csv_bytes(assignment_rows(run)))
    if options.json:
        _tell_if_stranded(run)
    print(json.dumps(run.to_dict(), indent=2) if options.json else summarise(run))
    if not (options.json or options.improve or options.exact) and (saving := obvious_saving(run)):
        print(f"\nA few swaps would save {percent(saving)} of this cost: try --improve.")


def _export(options: argparse.Namespace) -> None:
    from pmatmed.figures.walkthrough import walkthrough_html

    _tell_if_stranded(run := _run(options))
    _write(options.output, walkthrough_html(run).encode())
    print(f"Wrote {options.output}")


def _report(options: argparse.Namespace) -> None:
    from pmatmed.figures.plan_files import trip_rows
    from pmatmed.figures.report import report_html
    from pmatmed.story.choices import Choices
    from pmatmed.story.comparison import empty_sentence, headline
    from pmatmed.story.plan_tables import proof_sentence

    instance = _with_radii(_read(options), options)
    watch = Watch(number(options.time_limit, "--time-limit"))
    rounding = (options.variant, options.epsilon) != ("radius", DEFAULT_EPSILON)
    if rounding or options.improve or options.exact:
        _tell("--variant, --epsilon, --improve and --exact do not change a report's plans.")
    *_, found = trace_frontier(
        freeing_the_empty(instance) if options.free_empty else instance, watch
    )
    choices = Choices(found)
    if options.plan is not None and not 1 <= options.plan <= len(found.plans):
        raise InputError(
            f"--plan {options.plan}: expected 1 to {len(found.plans)}, the plans found."
        )
    before, after = choices.pair(second=choices.steps[options.plan - 1].key if options.plan else "")
    _write(options.output, report_html(choices, before, after).encode())
    if options.assignments:
        rows = trip_rows(found.instance, after.plan.solution, before.plan.solution)
        _write(options.assignments, csv_bytes(rows))
    if empty := empty_sentence(choices, before, after):
        _tell(f"{empty} --free-empty lifts such limits.")
    if not choices.complete:
        _tell(f"{proof_sentence(choices)} A longer --time-limit may find more.")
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
    instance = _with_radii(_read(options), options)
    seconds, watch = number(options.time_limit, "--time-limit"), Watch()
    try:
        run = run_diagnosed(instance, Variant(options.variant, options.epsilon), watch)
    except Explained as error:
        _tell(str(error))
        raise Infeasible(error.with_remedy(watch).diagnosis.remedy()) from None
    return go_beyond(run, watch, improved=options.improve, exact=options.exact, time_limit=seconds)


def _tell_if_stranded(run: Run) -> None:
    """For the commands that print no summary, which would say it."""
    if words := stranded_words(run.instance, run.rounded):
        _tell(f"In the rounded solution, {words}")


def _read(options: argparse.Namespace) -> Instance:
    instance, account = _read_problem(options), Account()
    try:
        if options.backdrop:
            file = open_file(options.backdrop, options.encoding)
            instance = with_backdrop(instance, file, account)
    finally:
        for entry in account:
            _tell(str(entry))
    return instance


def _read_problem(options: argparse.Namespace) -> Instance:
    if options.file is None:
        if not options.distances:
            raise InputError("Give a FILE: an instance, a table, or the name of a sample.")
        return _read_tables({}, options)
    if options.file in sample_names() and not os.path.exists(options.file):
        instance = load_sample(options.file)
    elif is_whole_instance(file := open_file(options.file, options.encoding)):
        instance = read_instance(file)
    else:
        return _read_tables({"clients": file}, options)
    return keep_sites(_with_k(instance, options), options.keep or ())


def _read_tables(first: dict[str, File], options: argparse.Namespace) -> Instance:
    others = {role: getattr(options, role) for role in ("facilities", "distances")}
    files = {role: open_file(path, options.encoding) for role, path in others.items() if path}
    asked = Options(
        options.k,
        dict(map(_capacity, options.capacity or ())),
        dict(_split(entry, "--column") for entry in options.column or ()),
        dict(_split(entry, "--sheet") for entry in options.sheet or ()),
        dict(_split(entry, "--fill") for entry in options.fill or ()),
        tuple(options.keep or ()),
        tuple(options.no_route or ()),
        options.crs,
        options.rows,
        options.decimal,
        options.unit,
    )
    account = Account()
    try:
        instance = Reader(read_books(first | files)).read(asked, account)
    finally:  # a refusal shows what was guessed before it
        for entry in account:
            _tell(str(entry))
    if options.k is None and not asked.capacities:
        _tell("With no --k or --capacity, any number of facilities may open.")
    return instance


def _with_k(instance: Instance, options: argparse.Namespace) -> Instance:
    if given := [name.replace("_", "-") for name in _TABLE_OPTIONS if getattr(options, name)]:
        raise InputError(f"--{given[0]} is for tables, but {options.file} is a whole instance.")
    if options.k is None:
        return instance
    key = "rank" if instance.matroid["type"] == "uniform" else "total"
    return with_fields(instance, matroid={**instance.matroid, key: options.k})


def _with_radii(instance: Instance, options: argparse.Namespace) -> Instance:
    if options.radius in ("own", "none", "neighbourhood", "neighborhood"):
        k = max(1, instance.oracle.full_rank)
        kind = options.radius.replace("bor", "bour")
        instance = with_radius_rule(instance, type=kind, k=k, multiplier=1)
    elif options.radius is not None:
        try:
            length = float(options.radius)
        except ValueError:
            raise InputError(
                f"--radius takes a length, own, none or neighbourhood, not {shown(options.radius)}."
            ) from None
        instance = with_radius_rule(instance, type="uniform", length=length, multiplier=1)
    return instance if options.multiplier is None else instance.scale_radii(options.multiplier)


def _split(entry: str, flag: str) -> tuple[str, str]:
    left, equals, right = entry.rpartition("=") if flag == "--capacity" else entry.partition("=")
    if not equals:
        raise InputError(f"{flag} {shown(entry)} has no '='.")
    return left.strip(), right.strip()


def _capacity(entry: str) -> tuple[str, int]:
    group, count = _split(entry, "--capacity")
    if not count.isdecimal() or len(count) > 9:
        raise InputError(f"--capacity {shown(entry)}: expected a whole number after '='.")
    return group, int(count)


def _write(path: str, data: bytes) -> None:
    try:
        Path(path).write_bytes(data)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}.") from None


def _tell(message: str) -> None:
    print(f"pmatmed: {printable(message)}", file=sys.stderr)
