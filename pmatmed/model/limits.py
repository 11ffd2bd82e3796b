"""How large an input may be. Each limit is checked before the memory for it is taken."""

from pmatmed.errors import InputError

MAX_FILE_BYTES = 1_000_000_000

MAX_UNPACKED_BYTES = 1_500_000_000
"""The size of a workbook, an archive or a Parquet file, once unpacked."""

MAX_POINTS = 100_000
"""The number of clients, and likewise of facilities."""

MAX_PAIRS = 400_000_000
"""Clients times facilities, where distances come from coordinates."""

MAX_TABLE_PAIRS = 36_000_000
"""Entries of one table of distances."""

MAX_PAIRS_WITHIN = 20_000_000
"""The pairs of a client and a facility that are within a standard of coverage."""

MAX_LINKS = 2_000_000
"""The links of a network, or the corners of its lines."""

MAX_NESTING = 32
"""Depth of groups inside groups, of geometries, and of brackets or dotted keys in a file."""

MAX_POWER = 8
"""The power on each trip. A higher one widens the range of costs that the solver must handle."""

MAX_MAGNITUDE = 1e100
"""The size of any one number, so that a product of two cannot overflow."""


def check_size(clients: int, facilities: int, *, table: bool) -> None:
    """Refuse an instance that is past the limits on points or pairs."""
    for count, kind in ((clients, "clients"), (facilities, "facilities")):
        if count > MAX_POINTS:
            raise InputError(f"There are {count:,} {kind}; the limit is {MAX_POINTS:,}.")
    limit = MAX_TABLE_PAIRS if table else MAX_PAIRS
    if clients * facilities > limit:
        raise InputError(
            f"{clients:,} clients by {facilities:,} facilities make "
            f"{clients * facilities:,} pairs; the limit is {limit:,}."
        )
