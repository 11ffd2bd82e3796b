"""Reads OR-Library's p-median files, and recognises its capacitated ones."""

import re

import numpy as np

from pmatmed.formats.files import File, find_encoding
from pmatmed.formats.networks.graph import Graph
from pmatmed.formats.problems.problem import Problem
from pmatmed.model.limits import MAX_LINKS, check_size
from pmatmed.model.wording import counted

_MOST_BYTES = 30 * MAX_LINKS
_START = re.compile(rb"\s*\d{1,9}([ \t]+\d{1,9}){0,2}[ \t]*[\r\n](?:[\s\d.eE+\x1a]|capacity)*")
_FEWEST_IF_CUT = 8
"""A shorter file with the wrong number of edges may be a small table of distances."""


def read_orlib(file: File) -> Problem | None:
    """None if the file is not OR-Library's. It has only numbers, so they must count up rightly."""
    head = file.data[:2000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff")
    if not _START.fullmatch(head) or len(file.data) > _MOST_BYTES:
        return None
    text = file.data.decode(find_encoding(file)[0], "replace").strip("\ufeff\x1a \r\n")
    first, *rest = (words for line in text.splitlines() if (words := line.split()))
    if _is_capacitated(first, rest):
        raise file.error(
            "this is one of OR-Library's capacitated problems. In this model a site is never full, "
            "so the answer would not be to that problem. Its p-median files, pmed1 to pmed40, are "
            "read."
        )
    if len(first) != 3 or not rest:
        return None
    nodes, edges, k = map(int, first)
    if not 1 <= k <= nodes or not all(_is_edge(words, nodes) for words in rest[:-1]):
        return None
    if len(rest) != edges or not _is_edge(rest[-1], nodes):
        if len(rest) < _FEWEST_IF_CUT or edges < nodes - 1:
            return None
        whole = len(rest) - (not _is_edge(rest[-1], nodes))
        raise file.error(
            f"this looks like an OR-Library p-median file, but its first line promises {edges:,} "
            f"edges and it has {whole:,}. Is it complete?"
        )
    check_size(nodes, nodes, table=True)
    length_of = {tuple(sorted((int(a) - 1, int(b) - 1))): float(cost) for a, b, cost in rest}
    graph = Graph(nodes, np.array([*length_of]), np.array([*length_of.values()]))
    repeats = edges - len(length_of)
    notes = (
        [f"{counted(repeats, 'line')} gave an edge again, and the last length was used."]
        if repeats
        else []
    )
    if pieces := int(graph.pieces().max()):
        notes.append(f"it is in {pieces + 1:,} pieces, with no route between them.")
    return Problem(
        f"an OR-Library p-median graph of {nodes:,} nodes and {edges:,} edges. Each node is a "
        "client and a site, and a trip is the shortest path.",
        [str(node + 1) for node in range(nodes)],
        lambda: graph.paths(np.arange(nodes), np.arange(nodes)),
        k,
        notes=notes,
    )


def _is_edge(words: list[str], nodes: int) -> bool:
    if len(words) != 3 or not re.fullmatch(
        r"\d{1,9} \d{1,9} \d{1,30}(\.\d*)?", " ".join(words), re.ASCII
    ):
        return False
    return 1 <= int(words[0]) <= nodes and 1 <= int(words[1]) <= nodes


def _is_capacitated(first: list[str], rest: list[list[str]]) -> bool:
    """A cap file has its sites' capacities and costs, then each client's demand and costs.

    A pmedcap file has a number and an optimum, then n, p and a capacity, then n points.
    """
    widths = [len(words) for words in (first, *rest)]
    if widths[:4] == [1, 2, 3, 4] or widths[:4] == [2, 3, 4, 4]:
        return widths[-1] == 4
    if len(first) != 2:
        return False
    sites, clients = map(int, first)
    counts_up = sum(widths[1:]) == 2 * sites + clients * (1 + sites)
    return counts_up and {*widths[1 : sites + 1]} == {2} and {*widths} != {2}
