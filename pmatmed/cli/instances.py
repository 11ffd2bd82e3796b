"""The options shared by the commands that take an instance, and the loading of that instance."""

import argparse
import os
from collections.abc import Iterator
from contextlib import contextmanager

from pmatmed.analysis.exact import DEFAULT_TIME_LIMIT
from pmatmed.cli.output import print_notice
from pmatmed.errors import InputError
from pmatmed.formats.backdrops import with_backdrop
from pmatmed.formats.files import File, open_file
from pmatmed.formats.grids.format_detection import is_whole_instance
from pmatmed.formats.instance_json import read_instance
from pmatmed.formats.reading.account import Account
from pmatmed.formats.reading.options import Options
from pmatmed.formats.samples import load_sample, sample_names
from pmatmed.formats.tables import Reader, read_datasets
from pmatmed.model.edits import NAMED_RADII, keep_sites, with_fields, with_minimums, with_radius
from pmatmed.model.fields import shown
from pmatmed.model.instance import Instance
from pmatmed.model.wording import listed
from pmatmed.rounding.variants import DEFAULT_EPSILON, VARIANTS, Variant

_TABLE_OPTIONS = (
    *("facilities", "distances", "capacity", "column", "decimal"),
    *("sheet", "fill", "rows", "no_route", "crs", "unit", "network", "features"),
)


def add_instance_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    kinds = "instance JSON, a table of clients or distances, or a sample's name"
    add("file", metavar="FILE", nargs="?", help=kinds)
    add("--variant", choices=VARIANTS, help="(radius, or shrink with a power or a minimum)")
    with_epsilon = listed(name for name in VARIANTS if Variant(name).epsilons)
    uses = f"for {with_epsilon} (%(default)s)"
    add("--epsilon", type=float, default=DEFAULT_EPSILON, metavar="E", help=uses)
    add("--improve", action="store_true", help="also search for a better solution")
    add("--exact", action="store_true", help="also solve the integer program")
    uses = "for --exact, and for a report (%(default)g)"
    add("--time-limit", type=float, default=DEFAULT_TIME_LIMIT, metavar="SECONDS", help=uses)
    add("--k", type=int, help="open at most this many facilities")
    add("--keep", action="append", metavar="ID", help="repeatable; a site that must stay open")
    add("--radius", metavar="R", help="a length for all, or own, none or neighbourhood")
    add("--multiplier", type=float, metavar="M", help="multiply every radius by this")
    add("--power", type=float, metavar="P", help="a trip costs its length to this power, 1 to 8")
    add("--at-least", action="append", metavar="GROUP=N", help="repeatable; * is every other group")
    add("--backdrop", metavar="FILE", help="a GIS file of streets or outlines, for the map")
    add = parser.add_argument_group("tables, workbooks and GIS files").add_argument
    add("--facilities", metavar="FILE", help="without it, the clients are the candidate sites")
    add("--distances", metavar="FILE", help="a wide or a long table, joined by id")
    add("--network", action="store_true", help="the distances are links: an edge list, or lines")
    add("--features", metavar="A,B,C", help="numeric columns to use as coordinates")
    uses = "give each feature mean 0 and standard deviation 1 (the default)"
    add("--standardise", action=argparse.BooleanOptionalAction, default=True, help=uses)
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


def instance_from(options: argparse.Namespace) -> Instance:
    instance = _read(options)
    if options.backdrop:
        with _printed_account() as account:
            file = open_file(options.backdrop, options.encoding)
            instance = with_backdrop(instance, file, account)
    instance = with_minimums(instance, _quotas(options.at_least, "--at-least"))
    instance = instance if options.power is None else instance.with_power(options.power)
    return _with_radii(instance, options)


@contextmanager
def _printed_account() -> Iterator[Account]:
    """Collect what a reader guessed, and print it even if the reader then refuses the file."""
    account = Account()
    try:
        yield account
    finally:
        for entry in account:
            print_notice(str(entry))


def _read(options: argparse.Namespace) -> Instance:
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
        _quotas(options.capacity, "--capacity"),
        dict(_split(entry, "--column") for entry in options.column or ()),
        dict(_split(entry, "--sheet") for entry in options.sheet or ()),
        dict(_split(entry, "--fill") for entry in options.fill or ()),
        tuple(options.keep or ()),
        tuple(options.no_route or ()),
        options.crs,
        options.rows,
        options.decimal,
        options.unit,
        options.network,
        radii_replaced=options.radius not in (None, "own"),
        features=() if options.features is None else tuple(options.features.split(",")),
        standardise=options.standardise,
    )
    with _printed_account() as account:
        instance = Reader(read_datasets(first | files)).read(asked, account)
    if (
        options.k is None
        and not asked.capacities
        and instance.oracle.full_rank == len(instance.facilities)
    ):
        print_notice("With no --k or --capacity, any number of facilities may open.")
    return instance


def _with_k(instance: Instance, options: argparse.Namespace) -> Instance:
    if given := [name.replace("_", "-") for name in _TABLE_OPTIONS if getattr(options, name)]:
        raise InputError(f"--{given[0]} is for tables, but {options.file} is a whole instance.")
    if options.k is None:
        return instance
    key = "rank" if instance.matroid["type"] == "uniform" else "total"
    return with_fields(instance, matroid={**instance.matroid, key: options.k})


def _with_radii(instance: Instance, options: argparse.Namespace) -> Instance:
    if options.radius in NAMED_RADII:
        instance = with_radius(instance, options.radius)
    elif options.radius is not None:
        try:
            length = float(options.radius)
        except ValueError:
            raise InputError(
                f"--radius takes a length, own, none or neighbourhood, not {shown(options.radius)}."
            ) from None
        instance = with_radius(instance, length)
    return instance if options.multiplier is None else instance.scale_radii(options.multiplier)


def _split(entry: str, flag: str, *, last: bool = False) -> tuple[str, str]:
    left, equals, right = entry.rpartition("=") if last else entry.partition("=")
    if not equals:
        raise InputError(f"{flag} {shown(entry)} has no '='.")
    return left.strip(), right.strip()


def _quotas(entries: list[str] | None, flag: str) -> dict[str, int]:
    quotas = {}
    for entry in entries or ():
        group, count = _split(entry, flag, last=True)
        if not count.isdecimal() or len(count) > 9:
            raise InputError(f"{flag} {shown(entry)}: expected a whole number after '='.")
        quotas[group] = int(count)
    return quotas
