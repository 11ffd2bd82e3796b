"""Small files that would take too much time or memory, each built by a function."""

import io
import json
import sqlite3
import struct
from contextlib import closing

import pyarrow
import pyarrow.parquet
import pyogrio.raw
import shapely

from tests.support.reading import unzipped, workbook, zipped

QUOTES = b'{"' + b'\\"' * 1_000_000
"""One unclosed JSON string of escaped quotes."""
LESSON = 'format="pmatmed-lesson"\nversion=2\ntitle="t"\nsample="lake-villages"\n'


def nested_wkb(depth, kind=7):
    return struct.pack("<BII", 1, kind, 1) * depth + shapely.Point(1, 2).wkb


def parquet(columns, geometry=None):
    about = {"primary_column": geometry, "columns": {geometry: {"encoding": "WKB"}}}
    table = pyarrow.table(columns, metadata={"geo": json.dumps(about)} if geometry else None)
    pyarrow.parquet.write_table(table, stream := io.BytesIO(), compression="zstd")
    return stream.getvalue()


def one_list(values):
    return pyarrow.ListArray.from_arrays([0, len(values)], values)


def xlsx_with_rows(xml, dimension=True):
    parts, name = unzipped(workbook(places=[["id", "x", "y"]])), "xl/worksheets/sheet1.xml"
    parts[name] = parts[name].replace(b"</sheetData>", f"{xml}</sheetData>".encode())
    if not dimension:
        parts[name] = parts[name].replace(b'<dimension ref="A1:C1" />', b"")
    return zipped(parts)


def ods_with_cell(content, value=""):
    spaces = (f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text"))
    xml = (
        f"<office:document-content {' '.join(spaces)}><table:table>"
        '<table:table-row table:number-rows-repeated="1000"><table:table-cell '
        f'table:number-columns-repeated="1000" office:string-value="{value}">{content}'
        "</table:table-cell></table:table-row></table:table></office:document-content>"
    )
    return zipped({"mimetype": "spreadsheet", "content.xml": xml})


def write_point(path, wkb=None):
    pyogrio.raw.write(
        path, pyarrow.array([wkb or shapely.Point(1, 2).wkb]).to_numpy(False), [], [],
        geometry_type="Unknown" if wkb else "Point", crs="EPSG:27700", layer="places",
    )  # fmt: skip
    return path


def geopackage_after(folder, *statements):
    with closing(sqlite3.connect(path := write_point(folder / "made.gpkg"))) as database:
        for statement in statements:
            database.execute(statement)
        database.commit()
    return path.read_bytes()


def shapefile_of_one_record_many_times(folder):
    write_point(folder / "made.shp")
    parts = {path.name: path.read_bytes() for path in folder.glob("made.*")}
    parts["made.shx"] = parts["made.shx"][:100] + struct.pack(">II", 50, 500_000) * 1000
    return zipped(parts)
