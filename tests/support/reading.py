"""Builds small input files, and reads them with `load_tables`."""

import io
import json
import zipfile
from dataclasses import dataclass

import openpyxl

import pmatmed
from tests.support.paths import INPUTS


@dataclass
class Reading:
    instance: pmatmed.Instance
    account: str

    @property
    def lengths(self):
        """The distances by client id and then facility id. None means no route."""
        document = self.instance.to_dict()
        sites = [facility["id"] for facility in document["facilities"]]
        rows = zip(document["clients"], document["distances"], strict=True)
        return {client["id"]: dict(zip(sites, row, strict=True)) for client, row in rows}

    def clients(self, field):
        return [getattr(client, field) for client in self.instance.clients]

    def sites(self, field):
        return [getattr(facility, field) for facility in self.instance.facilities]


def read_tables(*tables, **options):
    lines = []
    return Reading(pmatmed.load_tables(*tables, account=lines.append, **options), "\n".join(lines))


def read_in(folder, clients, facilities=None, distances=None, **options):
    """Read tables, each given as a path, or as content that is first written to `folder`."""
    paths = []
    for name, content in (("clients", clients), ("sites", facilities), ("trips", distances)):
        made = isinstance(content, str | bytes)
        paths.append(folder / f"{name}.csv" if made else content)
        if made:
            paths[-1].write_bytes(content.encode() if isinstance(content, str) else content)
    return read_tables(*paths, **options)


def text(rows, separator=",", end="\n"):
    return "".join(separator.join(map(str, row)) + end for row in rows)


def feature_collection(features, **members):
    """GeoJSON text, from pairs of properties and a geometry."""
    features = [{"type": "Feature", "properties": p, "geometry": g} for p, g in features]
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


def workbook(change=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def zipped(parts):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def unzipped(data):
    archive = zipfile.ZipFile(io.BytesIO(data))
    return {name: archive.read(name) for name in archive.namelist()}


EXPECTED = json.loads((INPUTS / "expected.json").read_text(encoding="utf-8"))
RUNS = {f"{name}-{k}": (name, run) for name in EXPECTED for k, run in enumerate(EXPECTED[name])}
