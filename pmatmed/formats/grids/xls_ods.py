"""Reads XLS and ODS workbooks, through python-calamine."""

import io
import zipfile
from collections.abc import Iterator, Mapping
from functools import cache, partial
from xml.parsers import expat

from pmatmed.formats.files import File
from pmatmed.formats.grids.archives import check_unpacked, report_damage
from pmatmed.formats.grids.grid import Dataset, Grid, SheetRef, cell_text, sheet_name
from pmatmed.formats.grids.worksheets import CellRange, WorksheetMetadata, worksheet_grid
from pmatmed.model.limits import MAX_TABLE_PAIRS

_CELL_BYTES = 32
"""The memory that calamine takes for a cell, besides its text."""


def read_xls(file: File) -> Dataset:
    return _dataset(file, "an XLS workbook", {})


def read_ods(file: File, archive: zipfile.ZipFile) -> Dataset:
    kind, scanner = "an ODS workbook", _OdsScanner(file)
    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = scanner.start, scanner.end
    parser.CharacterDataHandler = scanner.characters
    with report_damage(file, kind), archive.open("content.xml") as stream:
        parser.ParseFile(stream)
    return _dataset(file, kind, scanner.metadata_by_sheet)


def _dataset(file: File, kind: str, metadata_by_sheet: Mapping[str, WorksheetMetadata]) -> Dataset:
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

    with report_damage(file, kind):
        try:
            workbook = CalamineWorkbook.from_filelike(io.BytesIO(file.data))
        except PasswordError:
            raise file.error("this workbook has a password. Save a copy without one.") from None
    worksheets = [s for s in workbook.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]

    def grid(title: str) -> Grid:
        with report_damage(file, kind):
            sheet = workbook.get_sheet_by_name(title)
            rows, ranges = sheet.to_python(skip_empty_area=False), sheet.merged_cell_ranges or ()

        def values() -> Iterator[list[str]]:
            return ([*map(cell_text, cells)] for cells in rows)

        merged = [
            CellRange(top + 1, left, bottom + 1, right) for (top, left), (bottom, right) in ranges
        ]
        name = sheet_name(file.name, "sheet", title, len(worksheets))
        return worksheet_grid(name, values, metadata_by_sheet.get(title, WorksheetMetadata(merged)))

    refs = (
        SheetRef(s.name, cache(partial(grid, s.name)), s.visible != SheetVisibleEnum.Visible)
        for s in worksheets
    )
    return Dataset(file.name, tuple(refs))


class _OdsScanner:
    """Collects each ODS sheet's metadata, and limits its size, which repeat counts can inflate."""

    def __init__(self, file: File) -> None:
        self.metadata_by_sheet: dict[str, WorksheetMetadata] = {}
        self._file, self._metadata = file, WorksheetMetadata()
        self._row = self._rows = self._column = self._width = self._area = self._earlier = 0
        self._in_cell = False
        self._copies = self._bytes = 0
        """How many cells the current one stands for; the size of all cells so far."""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        def count(name: str) -> int:
            return max(1, int(attributes.get(f"table:number-{name}", 1)))

        hidden = attributes.get("table:visibility", "visible") != "visible"
        match tag:
            case "table:table":
                self._metadata = self.metadata_by_sheet[attributes.get("table:name", "")] = (
                    WorksheetMetadata()
                )
                self._earlier += self._area
                self._row, self._rows, self._width, self._area = 1, 0, 0, 0
            case "table:table-column":
                repeats = count("columns-repeated")
                self._metadata.hidden_columns += repeats if hidden else 0
            case "table:table-row":
                self._row, self._rows = self._row + self._rows, count("rows-repeated")
                self._column = 0
                self._metadata.hidden_rows += self._rows if hidden else 0
            case "table:table-cell" | "table:covered-table-cell":
                row, left, self._in_cell = self._row, self._column, True
                self._column += count("columns-repeated")
                self._copies = self._rows * (self._column - left)
                down, across = count("rows-spanned") - 1, count("columns-spanned") - 1
                if down or across:
                    self._metadata.merged.append(CellRange(row, left, row + down, left + across))
                stored = any(name.startswith("office:") for name in attributes)
                if stored or "table:formula" in attributes:
                    self._grow()
                    self._add_bytes(_CELL_BYTES + len(attributes.get("office:string-value", "")))
                if "table:formula" in attributes and not stored:
                    self._metadata.uncomputed.setdefault(row, []).extend(range(left, self._column))
            case "text:s":  # a run of spaces
                self._add_bytes(max(1, int(attributes.get("text:c", 1))))
            case "text:p":
                self._add_bytes(1)

    def characters(self, text: str) -> None:
        if self._in_cell:
            self._add_bytes(len(text))

    def end(self, tag: str) -> None:
        self._in_cell = self._in_cell and not tag.endswith("table-cell")

    def _add_bytes(self, each: int) -> None:
        self._bytes += each * self._copies
        check_unpacked(self._file, self._bytes)

    def _grow(self) -> None:
        self._width = max(self._width, self._column)
        self._area = self._width * (self._row + self._rows - 1)
        if self._earlier + self._area > MAX_TABLE_PAIRS:
            raise self._file.error(f"it unpacks to over {MAX_TABLE_PAIRS:,} cells, the limit.")
