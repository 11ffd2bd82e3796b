"""Reads Parquet and GeoParquet through pyarrow, since the GDAL in pyogrio's wheels cannot."""

import json
from collections.abc import Iterator
from typing import Any

from pmatmed.formats.files import File
from pmatmed.formats.grids.archives import check_unpacked, report_damage
from pmatmed.formats.grids.features import check_features, feature_grid
from pmatmed.formats.grids.grid import Grid, Row, cell_text
from pmatmed.formats.grids.wkb import from_wkb
from pmatmed.formats.systems import WGS84, find_system
from pmatmed.model.limits import MAX_TABLE_PAIRS

_KIND = "a Parquet file"
_BATCH_CELLS = 200_000
_MOST_LISTED = 5_000_000
"""The values in all cells that are lists, such as the corners of GeoArrow polygons."""
_HIGHEST_RATIO = 2000
"""Higher than for a zip, because Parquet compresses a long table's repeated ids far better."""


def parquet_grid(file: File) -> Grid:
    import pyarrow
    from pyarrow.parquet import ParquetFile

    with report_damage(file, _KIND):
        metadata = ParquetFile(pyarrow.BufferReader(file.data)).metadata
        groups = [*map(metadata.row_group, range(metadata.num_row_groups))]
        check_unpacked(file, sum(group.total_byte_size for group in groups), _HIGHEST_RATIO)
        if metadata.num_rows * metadata.num_columns > 8 * MAX_TABLE_PAIRS:
            raise file.error(f"it unpacks to over {8 * MAX_TABLE_PAIRS:,} cells, the limit.")
        lists = [
            k for k in range(metadata.num_columns) if metadata.schema.column(k).max_repetition_level
        ]
        if sum(group.column(k).num_values for group in groups for k in lists) > _MOST_LISTED:
            raise file.error(f"its lists hold over {_MOST_LISTED:,} values, the limit.")
        # With dictionary encoding, a long repeated value is unpacked once, not once per row.
        leaves = [metadata.schema.column(k).path for k in range(metadata.num_columns)]
        source = ParquetFile(pyarrow.BufferReader(file.data), read_dictionary=leaves)
        header = source.schema_arrow.names
        geo = json.loads((metadata.metadata or {}).get(b"geo", "null"))

    def batches() -> Iterator[list[list[Any]]]:
        size = 0
        with report_damage(file, _KIND):
            for batch in source.iter_batches(max(1, _BATCH_CELLS // len(header))):
                size += sum(map(_unpacked_size, batch.columns))
                check_unpacked(file, size, _HIGHEST_RATIO)
                yield [column.to_pylist() for column in batch.columns]

    def rows() -> Iterator[Row]:
        yield Row(0, header)
        records = (record for columns in batches() for record in zip(*columns, strict=True))
        yield from (Row(k, [*map(cell_text, record)]) for k, record in enumerate(records, 1))

    if geo is None:
        return Grid(file.name, rows, True)
    check_features(file.name, metadata.num_rows, len(header))
    values: dict[str, list[Any]] = {key: [] for key in header}
    for columns in batches():
        for key, column in zip(header, columns, strict=True):
            values[key] += column
    with report_damage(file, "GeoParquet"):
        settings = geo["columns"][geo["primary_column"]]
        geometries = _geometries(values.pop(geo["primary_column"]), settings["encoding"].lower())
        crs = settings.get("crs", WGS84)
    crs = crs and find_system(crs if isinstance(crs, str) else json.dumps(crs), file.name)
    properties = {key: [*map(cell_text, column)] for key, column in values.items()}
    return feature_grid(file.name, properties.items(), geometries, crs)


def _unpacked_size(column: Any) -> int:
    from pyarrow import compute

    if hasattr(column, "flatten"):  # a list gives one array, and a struct one for each field
        inner = column.flatten()
        return sum(map(_unpacked_size, inner if isinstance(inner, list) else [inner]))
    if not hasattr(column, "dictionary") or column.dictionary.type not in ("string", "binary"):
        return int(column.nbytes)
    lengths = compute.binary_length(column.dictionary).take(column.indices)
    return int(compute.sum(lengths).as_py() or 0)


def _geometries(values: list[Any], encoding: str) -> list[Any]:
    from shapely.geometry import shape

    def nested(value: Any) -> Any:
        return (value["x"], value["y"]) if isinstance(value, dict) else [*map(nested, value)]

    if encoding == "wkb":
        return from_wkb(values)
    return [value and shape({"type": encoding, "coordinates": nested(value)}) for value in values]
