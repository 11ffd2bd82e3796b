"""Turns pandas and GeoPandas frames, and NumPy arrays, into grids.

GeoPandas is never imported. Its columns are known by their dtype, and hold shapely's geometries.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pmatmed.errors import InputError
from pmatmed.formats.grids.features import check_features, feature_grid
from pmatmed.formats.grids.grid import Dataset, Grid, Row, cell_text
from pmatmed.formats.numbers import NumberCell
from pmatmed.formats.systems import find_system
from pmatmed.model.limits import MAX_TABLE_PAIRS

_BATCH_CELLS = 50_000
_MOST_CELLS = 8 * MAX_TABLE_PAIRS
_NO_LENGTH = "nan"
"""Fills a matrix's empty cells, so that an empty row or edge column is not skipped."""
_Columns = Sequence[tuple[str, Any]]
"""Pairs of a title, which need not be unique, and a Series or Index."""


def read_frame(given: object, role: str) -> Dataset:
    """Read a frame or an array. `role` is the argument of `load_tables` that it was passed as."""
    frame, noun = _as_frame(given, role)
    name = f"{role} {noun}"
    if frame.size > _MOST_CELLS:
        raise InputError(f"{name}: it has over {_MOST_CELLS:,} cells, the limit.")
    titles = _titles(frame.columns)
    if not any(titles):  # an empty header would be skipped, and the first row taken for it
        titles = [*map(str, range(len(titles)))]
    columns = [(title, frame.iloc[:, place]) for place, title in enumerate(titles)]
    levels = _index_levels(frame, columns)
    if not len(frame) or not (levels or columns):
        raise InputError(f"{name}: it has no {'columns' if len(frame) else 'rows'}.")
    if not columns:
        levels, columns = [], [(title or "id", level) for title, level in levels]
    if (drawn := _geometry_column(frame)) is not None:
        _, geometry = columns.pop(drawn)
        grid = _features(name, [*levels, *columns], geometry)
    else:
        numbers = role == "distances" and all(_is_numeric(column) for _, column in columns)
        headed = role != "distances" or bool(levels) or not _is_default_index(frame.columns)
        grid = _table(name, levels, columns, headed=headed, numbers=numbers)
    return replace(Dataset.of(replace(grid, levels=len(levels))), stored=False)


def _as_frame(given: Any, role: str) -> tuple[Any, str]:
    """Convert to a DataFrame. Also returns the noun that messages use for the input."""
    import pandas as pd

    if hasattr(given, "to_pandas") and not isinstance(given, pd.DataFrame | pd.Series):
        given = given.to_pandas()
    if isinstance(given, pd.Index) and role != "distances":
        return pd.DataFrame(
            index=given.rename("id") if _is_default_index(given) else given
        ), "index"
    if isinstance(given, pd.Series):
        unnamed = "distance" if role == "distances" and given.index.nlevels > 1 else ""
        return given.to_frame(unnamed if given.name is None else given.name), "series"
    if isinstance(given, pd.DataFrame):
        return given, "frame"
    if isinstance(given, np.ndarray) and given.dtype.names and given.ndim == 1:
        return pd.DataFrame(given), "array"
    if role == "distances" and isinstance(given, np.ndarray | list | tuple):
        try:
            shape = np.shape(given)
        except ValueError:
            raise InputError("distances array: its rows differ in length.") from None
        if len(shape) != 2:
            raise InputError(
                f"distances array: expected rows and columns, but its shape is {shape}."
            )
        return pd.DataFrame(given, copy=False).infer_objects(), "array"
    expected = "a path, a DataFrame or an array" if role == "distances" else "a path or a DataFrame"
    advice = ""
    if isinstance(given, np.ndarray) and role != "backdrop":
        advice = (
            " Name its columns, as in DataFrame(array, columns=['x', 'y']), or give it as "
            "distances=array."
        )
    raise InputError(f"{role}: expected {expected}, found {type(given).__name__}.{advice}")


def _is_default_index(labels: Any) -> bool:
    """Whether the labels are pandas's default: an unnamed 0, 1, 2 and so on."""
    unnamed = labels.dtype.kind in "iu" and labels.name is None
    return unnamed and np.array_equal(labels, np.arange(len(labels)))


def _is_numeric(column: Any) -> bool:
    return column.dtype.kind in "iufm" or bool(column.isna().all())


def _titles(labels: Any) -> list[str]:
    """Flatten column labels, leaving out levels that never vary, as in a pivot table."""
    levels = (_cells(labels.get_level_values(k)) for k in range(labels.nlevels))
    parts = [*zip(*levels, strict=True)]
    full = [label for label in parts if all(label)]
    varying = [k for k in range(labels.nlevels) if len({label[k] for label in full}) > 1]
    return [
        " ".join([label[k] for k in varying or [-1]] if all(label) else filter(None, label))
        for label in parts
    ]


def _index_levels(frame: Any, columns: _Columns) -> _Columns:
    """The index levels as columns, except a default index and levels that repeat a column."""
    if _is_default_index(frame.index):
        return []
    levels = [frame.index.get_level_values(k) for k in range(frame.index.nlevels)]
    titled = [(str(cell_text(level.name)), level) for level in levels]
    return [
        (title, level)
        for title, level in titled
        if not any(title == other and _cells(level) == _cells(column) for other, column in columns)
    ]


def _table(name: str, levels: _Columns, body: _Columns, *, headed: bool, numbers: bool) -> Grid:
    """Build a grid in batches. `numbers` means that `body` is all distances, and may be huge."""
    columns, text = [*levels, *body], str if numbers else NumberCell
    height, batch = len(columns[0][1]), max(200, _BATCH_CELLS // len(columns))
    arrays = [column.array for _, column in columns]
    bare = numbers and not headed

    def rows() -> Iterator[Row]:
        if headed:
            yield Row(0, [title for title, _ in columns])
        for start in range(0, height, batch):
            part = (_cells(array[start : start + batch], text) for array in arrays)
            for number, cells in enumerate(map(list, zip(*part, strict=True)), start + 1):
                if (bare and not all(cells)) or (numbers and not levels and not any(cells)):
                    cells = [cell or _NO_LENGTH for cell in cells]
                yield Row(number, cells)

    return Grid(name, rows, headed, bare=bare, decimal="." if numbers else None)


def _cells(values: Any, text: type[str] = NumberCell) -> list[str]:
    """`cell_text` of a Series, an Index or one of pandas's arrays, but quicker for numbers."""
    if values.dtype.kind == "f":
        floats = values.to_numpy(float, na_value=np.nan)
        whole = (np.trunc(floats) == floats) & (abs(floats) < 1e15)
        numbers = floats.astype(object)
        numbers[whole] = floats[whole].astype(np.int64)
        return [text(number) if number == number else "" for number in numbers.tolist()]
    if values.dtype.name == "geometry":
        return _wkb_cells(getattr(values, "array", values))
    gaps = np.asarray(values.isna()).tolist()
    cell: Callable[[Any], str] = text if values.dtype.kind in "iu" else cell_text
    return ["" if gap else cell(v) for v, gap in zip(values.tolist(), gaps, strict=True)]


def _wkb_cells(geometries: Any) -> list[str]:
    """Write an extra geometry column as WKB, which keeps every digit and the system's code."""
    import shapely

    code = geometries.crs and geometries.crs.to_epsg(min_confidence=100)
    stated = shapely.set_srid(np.asarray(geometries), code or 0)
    cells = shapely.to_wkb(stated, hex=True, output_dimension=2, include_srid=bool(code))
    return [cell or "" for cell in cells]


def _geometry_column(frame: Any) -> int | None:
    """The position of the active geometry column, or else of the first with geometries."""
    kinds = [*frame.dtypes]
    if places := [k for k, kind in enumerate(kinds) if kind.name == "geometry"]:
        active = getattr(frame, "active_geometry_name", None)
        return next((k for k in places if frame.columns[k] == active), places[0])
    for place in (k for k, kind in enumerate(kinds) if kind.name == "object"):
        import shapely

        values = frame.iloc[:, place].dropna()
        if len(values) and all(isinstance(value, shapely.Geometry) for value in values):
            return place
    return None


def _features(name: str, columns: _Columns, geometry: Any) -> Grid:
    import shapely

    check_features(name, len(geometry), len(columns))
    shapes = np.array(geometry.array, dtype=object)
    shapes[~shapely.is_geometry(shapes)] = None
    geometries = shapes.tolist()
    # As pairs, points are read many times faster.
    dots = (shapely.get_type_id(shapes) == shapely.GeometryType.POINT) & ~shapely.is_empty(shapes)
    pairs = shapely.get_coordinates(shapes[dots]).tolist()
    for place, pair in zip(np.flatnonzero(dots).tolist(), pairs, strict=True):
        geometries[place] = tuple(pair)
    crs = getattr(geometry.array, "crs", None)
    system = find_system(crs.to_json(), name) if crs and not crs.is_engineering else None
    properties = [(title, _cells(column)) for title, column in columns]
    return feature_grid(name, properties, geometries, system)
