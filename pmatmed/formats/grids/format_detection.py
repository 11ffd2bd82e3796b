"""Detects a file's format, mostly from its first bytes, and calls the reader for it."""

import re
import zipfile
from dataclasses import replace
from functools import cache, partial
from pathlib import PurePosixPath

from pmatmed.formats.files import SHAPEFILE_PARTS, File, find_encoding, looks_like_json, read_json
from pmatmed.formats.grids import gis
from pmatmed.formats.grids.archives import open_archive, report_damage
from pmatmed.formats.grids.delimited import delimited_grid, encoding_notes
from pmatmed.formats.grids.geojson import geojson_grid
from pmatmed.formats.grids.grid import Dataset, Grid, SheetRef
from pmatmed.formats.grids.parquet import parquet_grid
from pmatmed.formats.grids.router_json import TABLES, read_router_json
from pmatmed.formats.grids.xls_ods import read_ods, read_xls
from pmatmed.formats.grids.xlsx import read_xlsx
from pmatmed.formats.instance_json import is_instance_file
from pmatmed.formats.problems.orlib import read_orlib
from pmatmed.formats.problems.tsplib import read_tsplib
from pmatmed.model.wording import listed

FORMATS = "CSV, XLSX, XLS, ODS, GeoJSON, GeoPackage, Shapefile, KML, Parquet, TSPLIB and pmed"

_SIGNATURES = {
    rb"%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP": "an image",
    rb"\x1f\x8b": "packed with gzip (as R's .rds files are too)",
    rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar": "an archive, not a zip",
    rb"ARROW1|FEA1": "an Arrow or Feather file",
    rb"\x89HDF|CDF[\x01\x02]": "an HDF5, OMX or NetCDF file",
    rb"\x93NUMPY": "a NumPy array",
    rb"\x80[\x02-\x05]": "a Python pickle",
    rb"fgb\x03": "a FlatGeobuf file",
    rb"RD[AX][23]\n": "R data",
    rb"\$FL[23]|<stata_dta>": "an SPSS or Stata file",
    rb"....Standard (Jet|ACE)": "an Access database",
    rb"\{\\rtf": "an RTF document",
}
_ARCHIVES = {
    "word/": "a Word document",
    "ppt/": "a PowerPoint presentation",
    "xl/workbook.bin": "a binary XLSB workbook",
    "Index/Document.iwa": "a Numbers document",
    "content.xml": "an OpenDocument file that is not a spreadsheet",
}
_XML_ROOTS = {
    "html": "a web page",
    "table": "a web page",
    "gpx": "a GPX file",
    "osm": "OpenStreetMap XML",
    "workbook": "an Excel 2003 XML workbook",
    "ogrvrtdatasource": "a GDAL virtual file, which names other files",
}
_MOST_LAYERS = 1000
_ZIPPED_SUFFIXES = (".shp", ".gpkg", ".kml", ".geojson", ".parquet", ".csv", ".tsv")


def is_whole_instance(file: File) -> bool:
    """Whether the file is meant as an instance: JSON that is neither features nor a table."""
    if not is_instance_file(file) or _unsupported_format(file):
        return False
    start = file.data[:2000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n")
    if start.startswith(b"[") or b'"Topology"' in start:
        return False
    if b'"pmatmed-instance"' in start or b'"clients"' in file.data:
        return True
    return not any(f'"{key}"'.encode() in file.data for key in TABLES)


def read_dataset(file: File) -> Dataset:
    data, suffix = file.data, PurePosixPath(file.name).suffix.lower()
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _read_zip(file, open_archive(file))
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        return read_xls(file)
    if data.startswith(gis.SQLITE_SIGNATURE):
        return gis.read_geopackage(file)
    if suffix in SHAPEFILE_PARTS:
        raise file.error("this is one part of a Shapefile. Give its .shp, or a zip of all parts.")
    if data.startswith(gis.SHAPEFILE_SIGNATURE) or suffix == ".shp":
        return gis.read_shapefile(file)
    if data.startswith(b"PAR1") and (data.endswith(b"PAR1") or 0 in data[:4096]):
        return Dataset.of(parquet_grid(file))
    if _xml_root(file) == "kml":
        return gis.read_kml(file)
    if kind := _unsupported_format(file):
        raise _unsupported_error(file, kind)
    if looks_like_json(file) or re.match(rb"\s*\[\s*[\[{]", data[:200]):
        return _read_json_tables(file)
    if problem := read_tsplib(file) or read_orlib(file):
        return Dataset(file.name, (), problem=problem)
    return Dataset.of(delimited_grid(file))


def _read_json_tables(file: File) -> Dataset:
    document = read_json(file)
    kind = document.get("type") if isinstance(document, dict) else None
    if kind == "Topology":
        raise _unsupported_error(file, "TopoJSON")
    if kind and (kind == "Feature" or "features" in document):
        notes = encoding_notes(*find_encoding(file))
        return replace(Dataset.of(geojson_grid(file, document)), notes=notes)
    return read_router_json(file, document)


def _unsupported_format(file: File) -> str | None:
    for signature, kind in _SIGNATURES.items():
        if re.match(signature, file.data[:300], re.DOTALL):
            return kind
    return None if (root := _xml_root(file)) is None else _XML_ROOTS.get(root, "an XML file")


def _xml_root(file: File) -> str | None:
    head = file.data[:8192].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n")
    tag = re.search(rb"<(?:\w+:)?([A-Za-z]\w*)[\s>]", re.sub(rb"(?s)<!--.*?-->", b"", head))
    marked_up = head.startswith((b"<?", b"<!")) or (head.startswith(b"<") and b"</" in head)
    return tag[1].decode().lower() if tag and marked_up else None


def _unsupported_error(file: File, kind: str) -> Exception:
    return file.error(f"this is {kind}, which pmatmed does not read. It reads {FORMATS}.")


def _read_zip(file: File, archive: zipfile.ZipFile) -> Dataset:
    names = [
        name for name in archive.namelist() if not re.search(r"/$|(^|/)(\.[^./]|__MACOSX)", name)
    ]
    if "mimetype" in names:
        with report_damage(file, "an ODS workbook"):
            if b"spreadsheet" in archive.read("mimetype"):
                return read_ods(file, archive)
    for start, kind in _ARCHIVES.items():
        if any(name.startswith(start) for name in names):
            raise _unsupported_error(file, kind)
    if "[Content_Types].xml" in names:
        return read_xlsx(file, archive)
    return _read_zipped_layers(file, archive, names)


def _read_zipped_layers(file: File, archive: zipfile.ZipFile, names: list[str]) -> Dataset:
    """Read a zipped Shapefile, a KMZ or other zipped layers. No member's name is used on disk."""
    paths = {name.lower(): name for name in names}
    layers = [
        name for suffix in _ZIPPED_SUFFIXES for name in names if name.lower().endswith(suffix)
    ]
    if not layers:
        raise file.error(
            f"this zip holds nothing that is read from one ({', '.join(_ZIPPED_SUFFIXES)})."
        )
    if len(layers) > _MOST_LAYERS:
        raise file.error(f"it holds over {_MOST_LAYERS:,} tables or layers, the limit.")
    stems = tuple(name[:-3].lower() for name in layers if name.lower().endswith(".shp"))
    others = [n for n in names if n not in layers and not (stems and n.lower().startswith(stems))]
    notes = (f"passed over {listed(map(repr, others), 8)} in the zip.",) if others else ()

    def dataset(name: str) -> Dataset:
        beside = {s: paths.get(name[:-4].lower() + s) for s in SHAPEFILE_PARTS}
        with report_damage(file, "a zip archive"):
            parts = {suffix: archive.read(path) for suffix, path in beside.items() if path}
            inner = File(f"{file.name}, {name!r}", archive.read(name), file.encoding, parts)
        if inner.data.startswith(b"PK"):
            raise inner.error("an archive inside an archive is not read.")
        return read_dataset(inner)

    def only_grid(name: str) -> Grid:
        if len((inner := dataset(name)).sheets) != 1:
            raise file.error(f"{name!r} in it has layers of its own. Unpack it, and give that.")
        grid = inner.sheets[0].grid()
        return replace(grid, notes=inner.notes + grid.notes)

    if len(layers) == 1:
        inner = dataset(layers[0])
        return replace(inner, notes=inner.notes + notes)
    stems_differ = len({PurePosixPath(name).stem for name in layers}) == len(layers)
    titles = [PurePosixPath(name).stem if stems_differ else name for name in layers]
    refs = (SheetRef(t, cache(partial(only_grid, n))) for t, n in zip(titles, layers, strict=True))
    return Dataset(file.name, tuple(refs), "layer", notes=notes)
