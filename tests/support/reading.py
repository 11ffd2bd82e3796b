"""Small files made on the spot, and what `load_tables` makes of them."""

import io
import json
import zipfile
from dataclasses import dataclass

import openpyxl

import pmatmed
from tests.support.paths import INPUTS


@dataclass
class Read:
    instance: pmatmed.Instance
    account: str

    @property
    def lengths(self):
        """By client and facility. None is no route."""
        document = self.instance.to_dict()
        sites = [facility["id"] for facility in document["facilities"]]
        rows = zip(document["clients"], document["distances"], strict=True)
        return {client["id"]: dict(zip(sites, row, strict=True)) for client, row in rows}

    def clients(self, field):
        return [getattr(client, field) for client in self.instance.clients]

    def sites(self, field):
        return [getattr(facility, field) for facility in self.instance.facilities]


def read_in(folder, clients, facilities=None, distances=None, **options):
    """Each file is its content, or a path."""
    paths, lines = [], []
    for name, content in (("clients", clients), ("sites", facilities), ("trips", distances)):
        made = isinstance(content, str | bytes)
        paths.append(folder / f"{name}.csv" if made else content)
        if made:
            paths[-1].write_bytes(content.encode() if isinstance(content, str) else content)
    instance = pmatmed.load_tables(*paths, account=lines.append, **options)
    return Read(instance, "\n".join(lines))


def text(rows, separator=",", end="\n"):
    return "".join(separator.join(map(str, row)) + end for row in rows)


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
