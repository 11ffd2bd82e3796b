"""Times the distances over a network, against SciPy's shortest paths alone."""

import json
import tempfile
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

import networkx as nx
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from benchmarks.report import table
from benchmarks.stopwatch import timed
from pmatmed.formats.files import open_file
from pmatmed.formats.networks.graph import Graph
from pmatmed.formats.reading.account import Account
from pmatmed.formats.reading.options import Options
from pmatmed.formats.tables import Reader, read_datasets
from pmatmed.model.arrays import Floats, Indices

_SIDE, _LINKS, _CLIENTS, _SITES = 225, 100_000, 2000, 200
_REPEATS = 3


def measure() -> None:
    """A street grid with its corners moved at random. The points are at corners."""
    rng, grid = np.random.default_rng(0), np.arange(_SIDE**2).reshape(_SIDE, _SIDE)
    corners = np.argwhere(grid >= 0) * 100.0 + rng.uniform(-30, 30, (grid.size, 2)).round(1)
    across, down = (np.stack([g[:, :-1], g[:, 1:]], -1).reshape(-1, 2) for g in (grid, grid.T))
    ends = rng.permutation(np.vstack([across, down]))[:_LINKS]
    lengths = np.hypot(*(corners[ends[:, 0]] - corners[ends[:, 1]]).T)
    clients, sites = np.split(rng.choice(np.unique(ends), _CLIENTS + _SITES, False), [_CLIENTS])
    matrix = csr_array((lengths, tuple(ends.T)), shape=(grid.size, grid.size))
    graph = nx.Graph()
    graph.add_weighted_edges_from(zip(*ends.T.tolist(), lengths.tolist(), strict=True))
    reached = [nx.single_source_dijkstra_path_length(graph, site) for site in sites[:5].tolist()]
    expected = np.array([[found[client] for found in reached] for client in clients.tolist()])

    def scipy_alone() -> Floats:
        paths: Floats = dijkstra(matrix, directed=False, indices=sites)[:, clients]
        return paths

    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        _write_files(folder := Path(scratch), corners, ends, lengths, clients, sites)
        for kind, name in (("Edge list", "links.csv"), ("Lines", "lines.geojson")):
            reading, build = timed(partial(_read, folder, name))
            runs = [(timed(build), timed(scipy_alone)[0]) for _ in range(_REPEATS)]
            ours, theirs = median(run[0][0] for run in runs), median(run[1] for run in runs)
            error = abs(runs[0][0][1][:, :5] / expected - 1).max()
            times = [f"{seconds:.2f} s" for seconds in (reading, ours, theirs)]
            rows.append([kind, *times, f"{ours / theirs:.2f}", f"{error:.0e}"])
    header = ["Network", "Reading", "After reading", "SciPy", "Ratio", "Off NetworkX by"]
    table(f"{_LINKS:,} links, {_CLIENTS:,} clients and {_SITES} sites", header, rows)
    ours_graph = Graph(grid.size, ends, lengths)
    sizes = [
        8e-6 * _CLIENTS * _SITES,
        _peak(lambda: ours_graph.paths(clients, sites)),
        _peak(scipy_alone),
    ]
    header = ["The table", "Our paths, with the table", "SciPy in one call"]
    table("Memory", header, [[f"{size:.1f} MB" for size in sizes]])


def _write_files(
    folder: Path, corners: Floats, ends: Indices, lengths: Floats, clients: Indices, sites: Indices
) -> None:
    for name, nodes in (("clients", clients), ("facilities", sites)):
        rows = (f"{node},{corners[node, 0]},{corners[node, 1]}\n" for node in nodes)
        (folder / f"{name}.csv").write_text("id,x,y\n" + "".join(rows))
    links = (f"{a},{b},{length}\n" for (a, b), length in zip(ends, lengths, strict=True))
    (folder / "links.csv").write_text("from,to,length\n" + "".join(links))
    features = [
        {"type": "Feature", "geometry": {"type": "LineString", "coordinates": line}}
        for line in corners[ends].tolist()
    ]
    (folder / "lines.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": features})
    )


def _read(folder: Path, network: str) -> Callable[[], Floats]:
    """Read the files, and return what does the rest: the graph, the paths and the instance."""
    names = {"clients": "clients.csv", "facilities": "facilities.csv", "distances": network}
    reader = Reader(read_datasets({role: open_file(folder / name) for role, name in names.items()}))
    options, account = Options(network=True), Account()
    plan = reader.plan(reader.sheets(options, account), options, account)
    everyone = np.arange(_CLIENTS), np.arange(_SITES)
    return lambda: reader.build(plan, options, account).space.block(*everyone)


def _peak(work: Callable[[], object]) -> float:
    """The most megabytes that `work` holds at once."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6
