"""Reads GeoPackage, Shapefile and KML, through pyogrio and GDAL.

Some GDAL drivers follow references to other files or URLs, and pyogrio cannot disable them for one
call. So GDAL sees only copies, under fixed names in an empty folder, and only data that no driver
outside `_DRIVERS` would accept: a file that starts with its format's signature, or KML that has
been rewritten without its links.
"""

import re
import sqlite3
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from functools import cache, partial
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from pmatmed.formats.files import File
from pmatmed.formats.grids.archives import check_unpacked, report_damage
from pmatmed.formats.grids.features import check_features, feature_grid
from pmatmed.formats.grids.grid import Dataset, Grid, Row, SheetRef, cell_text, sheet_name
from pmatmed.formats.grids.wkb import from_wkb
from pmatmed.formats.systems import find_system
from pmatmed.model.fields import shown
from pmatmed.model.limits import MAX_POINTS, MAX_TABLE_PAIRS
from pmatmed.model.wording import counted

SHAPEFILE_SIGNATURE = b"\x00\x00\x27\x0a"
SQLITE_SIGNATURE = b"SQLite format 3\x00"

_DRIVERS = {".gpkg": ("GPKG",), ".shp": ("ESRI Shapefile",), ".kml": ("LIBKML", "KML")}
_KINDS = {".gpkg": "a GeoPackage", ".shp": "a Shapefile", ".kml": "KML"}
_KML_ELEMENTS = re.compile(
    "Document|Folder|Placemark|name|description|Schema|SimpleField|ExtendedData|Data|value|"
    "SchemaData|SimpleData|Point|LineString|LinearRing|Polygon|MultiGeometry|outerBoundaryIs|"
    "innerBoundaryIs|coordinates"
)
_KML_DISPLAY = ("timestamp", "begin", "end", "altitudeMode", "tessellate", "extrude", "visibility")
"""Fields that GDAL gives to every placemark."""
_VIRTUAL = re.compile(r"(?>.*?\bvirtual\b).*\busing\b", re.IGNORECASE | re.DOTALL)
# A virtual generated column, or a default value long enough to swell every row that lacks its own.
_COMPUTED_COLUMNS = """
    select columns.name from sqlite_master tables, pragma_table_xinfo(tables.name) columns
    where tables.type = 'table' and (columns.hidden = 2 or length(columns.dflt_value) > 1000)"""
_Parts = Mapping[str, bytes]


def read_geopackage(file: File) -> Dataset:
    if file.data[68:70] != b"GP":
        raise file.error("this is an SQLite database but not a GeoPackage. Export it as CSV.")
    parts = {".gpkg": file.data}
    with _copied(file, parts) as path, closing(sqlite3.connect(path)) as database:
        schema = database.execute("select type, name, sql from sqlite_master").fetchall()
        views = _check_schema(file, schema)
        computed = database.execute(_COMPUTED_COLUMNS).fetchone()
    if computed:
        raise file.error(
            f"its column {shown(computed[0])} is computed as it is read, and reading is limited to "
            "stored values. Export the layer."
        )
    return _dataset(file, parts, views)


def _check_schema(file: File, schema: list[tuple[str, str, str | None]]) -> set[str]:
    """Refuse virtual tables, and return the views' names. Both run the file's own code if read."""
    views = {name.lower() for kind, name, _ in schema if kind == "view"}
    virtual = [sql for *_, sql in schema if sql and _VIRTUAL.match(sql)]
    index = r"""CREATE VIRTUAL TABLE\s+("[^"]+"|'[^']+'|\w+)\s+USING\s+rtree\s*\([\w\s,"]+\)"""
    if any(name.startswith("gpkg") for name in views) or not all(
        re.fullmatch(index, sql, re.I) for sql in virtual
    ):
        raise file.error("it has a virtual table, which could name other files. Export the layer.")
    return views


def read_shapefile(file: File) -> Dataset:
    if not file.data.startswith(SHAPEFILE_SIGNATURE):
        raise file.error("this is not a Shapefile, or it is damaged.")
    if missing := [suffix for suffix in (".shx", ".dbf") if suffix not in file.companions]:
        raise file.error(
            f"a Shapefile needs its {' and '.join(missing)} beside it. Give all its parts, or a "
            "zip of them."
        )
    # The index gives each record's length in 16-bit words. Many entries could name one record.
    index = file.companions[".shx"][100:]
    entries = np.frombuffer(index, ">u4", len(index) // 8 * 2)
    check_unpacked(file, 2 * int(entries[1::2].sum(dtype=np.uint64)), ratio=2)
    return _dataset(file, {".shp": file.data, **file.companions}, set())


def read_kml(file: File) -> Dataset:
    if b"<!ENTITY" in file.data.replace(b"\0", b""):
        raise file.error("KML that declares entities is not read. Export it again.")
    links = 0

    def without_links(element: ElementTree.Element, tag: str) -> ElementTree.Element:
        nonlocal links
        kept = {key: v for key, v in element.attrib.items() if key in ("id", "name", "type")}
        if "schemaUrl" in element.attrib:
            kept["schemaUrl"] = "#" + element.attrib["schemaUrl"].rpartition("#")[2]
        copy = ElementTree.Element(tag, kept)
        copy.text = element.text
        for child in element:
            name = child.tag.rpartition("}")[2]
            links += name == "NetworkLink"
            if _KML_ELEMENTS.fullmatch(name):
                copy.append(without_links(child, name))
        return copy

    with report_damage(file, "KML"):
        root = without_links(ElementTree.fromstring(file.data.lstrip(b" \t\r\n")), "kml")
        root.set("xmlns", "http://www.opengis.net/kml/2.2")
        text = ElementTree.tostring(root, "utf-8", xml_declaration=True)
    if root.find(".//Placemark") is None:
        reason = ", and its links are not followed" if links else ""
        raise file.error(f"it holds no placemarks{reason}")
    notes = (f"passed over {counted(links, 'link')} to other files.",) if links else ()
    return _dataset(file, {".kml": text}, set(), notes)


@contextmanager
def _copied(file: File, parts: _Parts) -> Iterator[Path]:
    """Copy the parts to a temporary folder, and yield the path of the first."""
    suffix = next(iter(parts))
    with (
        tempfile.TemporaryDirectory() as folder,
        report_damage(file, _KINDS[suffix]),
        warnings.catch_warnings(action="ignore"),
    ):
        for part, data in parts.items():
            Path(folder, f"places{part}").write_bytes(data)
        yield Path(folder, f"places{suffix}")


def _dataset(file: File, parts: _Parts, views: set[str], notes: tuple[str, ...] = ()) -> Dataset:
    import pyogrio

    with _copied(file, parts) as path:
        titles = [str(title) for title, _ in pyogrio.list_layers(path)]
    notes += tuple(f"passed over the view {t!r}." for t in titles if t.lower() in views)
    layers = [(k, title) for k, title in enumerate(titles) if title.lower() not in views]
    refs = []
    for k, title in layers:
        read = partial(_grid, file, parts, k, sheet_name(file.name, "layer", title, len(layers)))
        refs.append(SheetRef("" if ".shp" in parts else title, cache(read)))
    return Dataset(file.name, tuple(refs), "layer", notes=notes)


def _grid(file: File, parts: _Parts, layer: int, name: str) -> Grid:
    import pyogrio

    encoding = file.encoding if ".shp" in parts and ".cpg" not in parts else None
    with _copied(file, parts) as path:
        info = pyogrio.read_info(path, layer, encoding)
        if info["driver"] not in _DRIVERS[path.suffix]:
            raise file.error(f"this is not {_KINDS[path.suffix]}.")
        spatial = info["geometry_type"] is not None
        check_features(name, info["features"] if spatial else 0, len(info["fields"]))
        most = MAX_POINTS if spatial else MAX_TABLE_PAIRS // max(1, len(info["fields"]))
        found, numbers, wkb, values = pyogrio.raw.read(
            path, layer, encoding, force_2d=True, max_features=most + 1, return_fids=True
        )
        geometries = from_wkb(wkb) if spatial else ()
    if len(numbers) > most:
        raise file.error(f"a layer has over {most:,} rows, the limit.")
    columns = {
        str(key): [*map(cell_text, column.tolist())]
        for key, column in zip(found["fields"], values, strict=True)
    }
    if ".kml" in parts:
        columns = {key: v for key, v in columns.items() if any(v) and key not in _KML_DISPLAY}
        if "id" in columns:  # the XML element's id, which the exporting program made up
            columns["placemark id"] = columns.pop("id")
    if (key := info["fid_column"]) and key not in columns and key != "fid":
        columns[key] = [*map(cell_text, numbers.tolist())]
    if not spatial:
        rows = [[*columns], *map(list, zip(*columns.values(), strict=True))]
        return Grid(name, lambda: (Row(*row) for row in enumerate(rows)), True)
    stated = found["crs"] and not re.match(r'LOCAL_CS|ENGCRS|\w+\["Undefined', found["crs"])
    crs = find_system(found["crs"], name) if stated else None
    return feature_grid(name, columns.items(), geometries, crs)
