"""XLS and ODS workbooks, through python-calamine."""

import io
import zipfile
from collections.abc import Iterator, Mapping
from functools import cache, partial
from xml.parsers import expat

from pmatmed.formats.files import File
from pmatmed.formats.grids.archives import unless_damaged
from pmatmed.formats.grids.grid import Book, Grid, Page, cell_text, page_name
from pmatmed.formats.grids.worksheets import Markup, Range, worksheet_grid
from pmatmed.model.limits import MAX_TABLE_PAIRS


def xls_book(file: File) -> Book:
    return _book(file, "an XLS workbook", {})


def ods_book(file: File, archive: zipfile.ZipFile) -> Book:
    kind, scan = "an ODS workbook", _Scan(file)
    parser = expat.ParserCreate()
    parser.StartElementHandler = scan.start
    with unless_damaged(file, kind), archive.open("content.xml") as stream:
        parser.ParseFile(stream)
    return _book(file, kind, scan.markups)


def _book(file: File, kind: str, markups: Mapping[str, Markup]) -> Book:
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

    with unless_damaged(file, kind):
        try:
            book = CalamineWorkbook.from_filelike(io.BytesIO(file.data))
        except PasswordError:
            raise file.error("this workbook has a password. Save a copy without one.") from None
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]

    def grid(title: str) -> Grid:
        with unless_damaged(file, kind):
            sheet = book.get_sheet_by_name(title)
            rows, ranges = sheet.to_python(skip_empty_area=False), sheet.merged_cell_ranges or ()

        def values() -> Iterator[list[str]]:
            return ([*map(cell_text, cells)] for cells in rows)

        merged = [
            Range(top + 1, left, bottom + 1, right) for (top, left), (bottom, right) in ranges
        ]
        name = page_name(file.name, "sheet", title, len(sheets))
        return worksheet_grid(name, values, markups.get(title, Markup(merged)))

    pages = (
        Page(s.name, cache(partial(grid, s.name)), s.visible != SheetVisibleEnum.Visible)
        for s in sheets
    )
    return Book(file.name, tuple(pages))


class _Scan:
    """The markup of each ODS sheet, and its size: a few bytes can repeat a cell without end."""

    def __init__(self, file: File) -> None:
        self.markups: dict[str, Markup] = {}
        self._file, self._markup = file, Markup()
        self._row = self._rows = self._column = self._width = self._area = self._earlier = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        def count(name: str) -> int:
            return max(1, int(attributes.get(f"table:number-{name}", 1)))

        hidden = attributes.get("table:visibility", "visible") != "visible"
        match tag:
            case "table:table":
                self._markup = self.markups[attributes.get("table:name", "")] = Markup()
                self._earlier += self._area
                self._row, self._rows, self._width, self._area = 1, 0, 0, 0
            case "table:table-column":
                self._markup.hidden_columns += hidden * count("columns-repeated")
            case "table:table-row":
                self._row, self._rows = self._row + self._rows, count("rows-repeated")
                self._column = 0
                self._markup.hidden_rows += hidden * self._rows
            case "table:table-cell" | "table:covered-table-cell":
                row, left = self._row, self._column
                self._column += count("columns-repeated")
                down, across = count("rows-spanned") - 1, count("columns-spanned") - 1
                if down or across:
                    self._markup.merged.append(Range(row, left, row + down, left + across))
                stored = any(name.startswith("office:") for name in attributes)
                if stored or "table:formula" in attributes:
                    self._grow()
                if "table:formula" in attributes and not stored:
                    self._markup.uncomputed.setdefault(row, []).extend(range(left, self._column))

    def _grow(self) -> None:
        self._width = max(self._width, self._column)
        self._area = self._width * (self._row + self._rows - 1)
        if self._earlier + self._area > MAX_TABLE_PAIRS:
            raise self._file.error(f"it unpacks to over {MAX_TABLE_PAIRS:,} cells, the limit.")
