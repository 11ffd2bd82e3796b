"""Numeric columns as coordinates: Euclidean distances in all of them, drawn in two dimensions."""

from collections.abc import Mapping

import numpy as np
from scipy.spatial.distance import cdist

from pmatmed.errors import InputError, in_command
from pmatmed.formats.reading.account import Account
from pmatmed.formats.reading.options import Options
from pmatmed.formats.reading.points import PointRecords, Record
from pmatmed.model.arrays import Floats, frozen
from pmatmed.model.fields import shown
from pmatmed.model.limits import MAX_TABLE_PAIRS
from pmatmed.model.wording import counted, listed, percent


def measure_features(
    own: Mapping[str, PointRecords], options: Options, account: Account
) -> tuple[Record, list[Record], list[Record]]:
    """The document's fields for distances, then the clients and the sites with their x and y."""
    clients, sites = own["clients"], own.get("facilities", own["clients"])
    sheet = clients.table.sheet
    names = [sheet.titles[column] for column in clients.table.chosen["features"]]
    if len(names) > 2:
        _check_size(len(clients.records), len(sites.records))
    values = _values(clients)
    middle, spread = values.mean(axis=0), values.std(axis=0)
    if flat := [shown(name) for name, size in zip(names, spread, strict=True) if not size]:
        account.warn(sheet.name, f"{listed(flat)} has one value for all clients.")
    origin, scale = (middle, np.where(spread > 0, spread, 1)) if options.standardise else (0, 1)
    points = (values - origin) / scale
    places = points if sites is clients else (_values(sites) - origin) / scale
    measured = f"distances are Euclidean in {listed(map(shown, names), 12)}"
    account.read(sheet.name, f"{measured}. {_scaling(options.standardise)}")

    document: Record = {"metric": "euclidean"}
    centre, axes = np.zeros(len(names)), np.eye(2, len(names))
    if len(names) > 2:
        document = {
            "metric": "matrix",
            "distances": frozen(cdist(points, places)),
            "features": names,
        }
        if sites is clients:
            document["client_distances"] = document["distances"]
        centre, (axes, share) = points.mean(axis=0), _principal_axes(points)
        held = f"which hold {percent(share)} of the variance"
        account.read(sheet.name, f"the picture shows their first two principal components, {held}.")
    for table, vectors in ((clients, points), (sites, places)):
        for record, (x, y) in zip(
            table.records, ((vectors - centre) @ axes.T).tolist(), strict=True
        ):
            record |= {"x": x, "y": y}
    return document, clients.records, sites.records


def _check_size(clients: int, sites: int) -> None:
    if clients * sites > MAX_TABLE_PAIRS:
        raise InputError(
            "With more than two features every distance is stored, and "
            f"{counted(clients, 'client')} by {counted(sites, 'site')} make {clients * sites:,}. "
            f"The limit is {MAX_TABLE_PAIRS:,}, or {MAX_TABLE_PAIRS**0.5:,.0f} rows that are each "
            "a site. Take a sample of the rows, or give fewer of them as the facilities."
        )


def _values(points: PointRecords) -> Floats:
    sheet, columns = points.table.sheet, points.table.chosen["features"]
    return np.array([[sheet.number(row, c, signed=True) for c in columns] for row in points.rows])


def _scaling(standardised: bool) -> str:
    if standardised:
        how = in_command(" To keep their own units: --no-standardise, or standardise=False.")
        return f"Each was standardised to mean 0 and standard deviation 1, so all weigh alike.{how}"
    how = in_command(" To weigh them alike: --standardise, or standardise=True.")
    return f"They were not standardised, so the one with the widest range weighs most.{how}"


def _principal_axes(points: Floats) -> tuple[Floats, float]:
    """The two directions of greatest variance, as rows, and their share of the variance."""
    _, sizes, directions = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)
    axes = np.zeros((2, points.shape[1]))
    axes[: len(directions)] = directions[:2]
    # An axis has no sign of its own. Fix one, so that every machine draws the same picture.
    axes *= np.sign(axes[[0, 1], np.abs(axes).argmax(axis=1)])[:, None]
    variance = sizes**2
    return axes, float(variance[:2].sum() / variance.sum()) if variance.any() else 1.0
