"""Reads XLSX workbooks. openpyxl streams the values; `WorksheetMetadata` comes from the XML."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import cache, partial
from typing import IO, Any
from xml.parsers import expat

from pmatmed.formats.files import File
from pmatmed.formats.grids.archives import ALWAYS_ALLOWED_BYTES, report_damage
from pmatmed.formats.grids.grid import Dataset, Grid, SheetRef, cell_text, sheet_name
from pmatmed.formats.grids.worksheets import (
    MAX_SHEET_COLUMNS,
    CellRange,
    WorksheetMetadata,
    worksheet_grid,
)
from pmatmed.formats.numbers import NumberCell
from pmatmed.model.limits import MAX_TABLE_PAIRS

_KIND = "an XLSX workbook"
_TRUE = ("1", "true")


def read_xlsx(file: File, archive: zipfile.ZipFile) -> Dataset:
    import openpyxl

    parts = [part for part in archive.infolist() if "worksheets/" not in part.filename]
    if (
        sum(part.file_size for part in parts if part.filename.endswith(".xml"))
        > ALWAYS_ALLOWED_BYTES
    ):
        # Worksheets are streamed, but every other part is held in memory.
        raise file.error(
            f"it holds over {ALWAYS_ALLOWED_BYTES // 10**6} MB outside its worksheets, the limit. "
            "Save it as CSV."
        )
    with report_damage(file, _KIND), warnings.catch_warnings(action="ignore"):
        # openpyxl loads the whole of a worksheet that does not state its size, so check it first.
        for part in archive.infolist():
            if "worksheets/" in part.filename and part.filename.endswith(".xml"):
                with archive.open(part) as stream:
                    if b"dimension" not in stream.read(4096):
                        stream.seek(0)
                        _XlsxScanner(file).read(stream, False)
        workbook = openpyxl.load_workbook(io.BytesIO(file.data), read_only=True, data_only=True)
        settings = b"".join(archive.read(p) for p in parts if p.filename == "xl/workbook.xml")
    never_calculated = bool(re.search(rb'fullCalcOnLoad="(1|true)"', settings))

    def values(sheet: Any) -> Iterator[list[str]]:
        with report_damage(file, _KIND):
            sheet.reset_dimensions()
            for cells in sheet.iter_rows():
                yield [*map(_text, cells)]

    def grid(sheet: Any) -> Grid:
        with report_damage(file, _KIND), archive.open(sheet._worksheet_path) as stream:
            metadata = _XlsxScanner(file).read(stream, never_calculated)
        name = sheet_name(file.name, "sheet", sheet.title, len(workbook.worksheets))
        return worksheet_grid(name, partial(values, sheet), metadata)

    refs = (
        SheetRef(sheet.title, cache(partial(grid, sheet)), sheet.sheet_state != "visible")
        for sheet in workbook.worksheets
    )
    return Dataset(file.name, tuple(refs))


def _text(cell: Any) -> str:
    text = cell_text(cell.value)
    if (
        isinstance(text, NumberCell)
        and text.isdigit()
        and re.fullmatch("0+", cell.number_format or "")
    ):
        return NumberCell(text.zfill(len(cell.number_format)))
    return text


class _XlsxScanner:
    """Collects a worksheet's metadata in one pass over its XML, and limits its size."""

    def __init__(self, file: File) -> None:
        from openpyxl.utils.cell import range_boundaries

        self._file, self._bounds = file, range_boundaries
        self._cells_in_row = self._gaps = 0
        """`_gaps` counts the cells that the file leaves out, to the left of one that it has."""
        self._metadata = WorksheetMetadata()
        self._row, self._cell, self._since = 0, "A1", -1
        """`_since` counts the cells after `_cell`, the last one that stated its own address."""
        self._is_text = self._is_formula = self._in_value = self._any_result = False
        self._value = ""
        self._zeros: dict[int, list[int]] = {}

    def read(self, stream: IO[bytes], never_calculated: bool) -> WorksheetMetadata:
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters
        parser.ParseFile(stream)
        # Some writers store 0 for every formula, and ask Excel to calculate on opening.
        if never_calculated and not self._any_result:
            for row, columns in self._zeros.items():
                self._metadata.uncomputed.setdefault(row, []).extend(columns)
        return self._metadata

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        match tag.rpartition(":")[2]:
            case "c":
                place = attributes.get("r")
                self._cell, self._since = (place, 0) if place else (self._cell, self._since + 1)
                self._is_text, self._is_formula = attributes.get("t") == "str", False
                self._value = ""
                self._cells_in_row += 1
                if self._cells_in_row > MAX_SHEET_COLUMNS:
                    raise self._file.error(
                        f"a row has over {MAX_SHEET_COLUMNS:,} cells, the limit."
                    )
            case "v":
                self._in_value = True
                self._value = " " if self._is_text else ""  # empty text is a result too
            case "f":
                self._is_formula = True
            case "row":
                self._row = int(float(attributes.get("r", self._row + 1)))
                self._cell, self._since, self._cells_in_row = "A1", -1, 0
                self._metadata.hidden_rows += attributes.get("hidden") in _TRUE
            case "col" if attributes.get("hidden") in _TRUE:
                self._metadata.hidden_columns += int(attributes["max"]) - int(attributes["min"]) + 1
            case "mergeCell":
                left, top, right, bottom = self._bounds(attributes["ref"])
                self._metadata.merged.append(CellRange(top, left - 1, bottom, right - 1))

    def _characters(self, text: str) -> None:
        if self._in_value and self._is_formula:
            self._value += text

    def _end(self, tag: str) -> None:
        self._in_value = False
        if tag.endswith("row"):
            self._gaps += max(0, self._bounds(self._cell)[0] + self._since - self._cells_in_row)
            if self._gaps > MAX_TABLE_PAIRS:
                raise self._file.error(
                    f"a sheet spans over {MAX_TABLE_PAIRS:,} empty cells, the limit. Delete the "
                    "stray cells far to the right of its table."
                )
        if not self._is_formula or tag.rpartition(":")[2] != "c":
            return
        if self._value in ("", "0"):
            found = self._zeros if self._value else self._metadata.uncomputed
            found.setdefault(self._row, []).append(self._bounds(self._cell)[0] - 1 + self._since)
        else:
            self._any_result = True
