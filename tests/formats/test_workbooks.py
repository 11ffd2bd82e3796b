"""Sheets, merged cells, formulas and times, in XLSX, XLS and ODS."""

import datetime

import pytest

from pmatmed import InputError
from tests.support.reading import unzipped, workbook, zipped

TOWNS = [["name", "x", "y", "demand"], ["Ash", 0, 0, 10], ["Beech", 5, 0, 2], ["Cedar", 9, 0, 1]]
SITES = [["name", "x", "y"], ["Mill", 1, 1]]
NAMES = ["Ash", "Beech", "Cedar"]


def hide(title, state="hidden"):
    return lambda book: setattr(book[title], "sheet_state", state)


def merge(*ranges):
    return lambda book: [book.worksheets[0].merge_cells(cells) for cells in ranges]


def test_sheets_are_chosen_and_the_others_are_named(read):
    book = workbook(About=[["Our", "study"], ["by", "us"]], Towns=TOWNS, Depots=SITES)
    found = read(book)
    assert (found.clients("id"), found.sites("id")) == (NAMES, NAMES)
    assert "passed over 2 sheets ('About' and 'Depots'); --sheet" in found.account
    assert read(book, sheet={"facilities": "depots"}).sites("id") == ["Mill"]
    assert read(workbook(facilities=SITES, Towns=TOWNS)).clients("id") == NAMES
    with pytest.raises(InputError, match="no sheet is called 'Sites'; it has 'About', 'Towns'"):
        read(book, sheet={"facilities": "Sites"})
    with pytest.raises(InputError, match="'depots' is not one of clients, facilities"):
        read(book, sheet={"depots": "Depots"})


def test_a_sheet_of_distances_may_be_the_only_one(read):
    book = workbook(Times=[["", "Mill"], ["Ash", 3]])
    assert read(book, sheet={"distances": "Times"}).lengths == {"Ash": {"Mill": 3}}


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_used_only_when_asked_for(state, read):
    book = workbook(hide("facilities", state), Towns=TOWNS, facilities=SITES)
    assert (read(book).sites("id"), "hidden sheet" in read(book).account) == (NAMES, True)
    assert read(book, sheet={"facilities": "facilities"}).sites("id") == ["Mill"]
    assert read(workbook(hide("clients", state), clients=SITES, new=TOWNS)).clients("id") == NAMES


def test_hidden_rows_are_read_and_counted(read):
    found = read(workbook(lambda b: setattr(b["T"].row_dimensions[3], "hidden", True), T=TOWNS))
    assert (found.clients("id"), "1 hidden row" in found.account) == (NAMES, True)


def test_merged_cells_fill_their_range_but_make_no_header_or_row(read):
    rows = [["Our towns"], ["name", "Position", None, "demand"], [None, "x", "y"], *TOWNS[1:]]
    rows += [[], ["All figures are made up"]]
    found = read(workbook(merge("A1:D1", "A2:A3", "B2:C2", "D2:D3", "D4:D5", "A8:D8"), T=rows))
    assert (found.clients("id"), found.clients("demand")) == (NAMES, [10, 10, 1])
    for words in ("D4:D5", "2 rows (1 to 2), above", "row 8, below"):
        assert words in found.account


@pytest.mark.parametrize("cell", ["G1", "G2", "E3", "G9", "F300"])
@pytest.mark.parametrize("start", [[], [None]])
def test_a_note_beside_the_table_is_passed_over(cell, start, read):
    def note(book):
        book["T"][cell].offset(0, len(start)).value = "made-up figures"

    found = read(workbook(note, T=[[*start, *row] for row in TOWNS]))
    assert found.clients("demand") == [10, 2, 1]
    assert "passed over the column" in found.account


def with_formulas(stored, column=3, calculated=False):
    rows = [TOWNS[0] + ["remark"]] + [[*row, "ok"] for row in TOWNS[1:]]
    for row in rows[1:]:
        row[column] = "=1+1"
    parts = unzipped(workbook(T=rows))
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet] = parts[sheet].replace(b"<v />", stored).replace(b"<v></v>", stored)
    if calculated:
        parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b'fullCalcOnLoad="1"', b"")
    return zipped(parts)


@pytest.mark.parametrize("stored", [b"", b"<v/>", b"<v>0</v>"])
@pytest.mark.parametrize("column", [0, 3])
def test_a_formula_with_no_stored_value_is_refused_where_it_is_needed(stored, column, read):
    with pytest.raises(InputError, match=r"row 2, column .*: this formula has no stored value"):
        read(with_formulas(stored, column), fill={"demand": 0}, columns={"id": "name"})
    assert read(with_formulas(stored, 4)).clients("id") == NAMES


def test_a_stored_value_is_used(read):
    assert read(with_formulas(b"<v>2</v>")).clients("demand") == [2, 2, 2]
    assert read(with_formulas(b"<v>0</v>", calculated=True)).clients("demand") == [0, 0, 0]


def test_time_cells_are_minutes(read):
    times = [datetime.time(0, 12, 30), datetime.time(1, 5), datetime.timedelta(days=1, minutes=1)]
    towns = [["name", "radius"], ["Ash", datetime.time(0, 45)]]
    found = read(workbook(clients=towns, distances=[["", "A", "B", "C"], ["Ash", *times]]))
    assert found.lengths == {"Ash": {"A": 12.5, "B": 65, "C": 1441}}
    assert (found.clients("radius"), found.instance.unit) == ([45], "min")
    assert read("id\nAsh\n", None, ",A\nAsh,0:12:30\n").lengths == {"Ash": {"A": 12.5}}


def test_a_padded_id_keeps_its_zeros(read):
    book = workbook(
        lambda b: setattr(b["T"]["A2"], "number_format", "000"), T=[TOWNS[0], [7, 0, 0, 1]]
    )
    assert read(book).clients("id") == ["007"]


def ods(rows):
    body = "".join(f"<table:table-row>{''.join(map(ods_cell, r))}</table:table-row>" for r in rows)
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="T">{body}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped(
        {"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content}
    )


def ods_cell(value, more=""):
    if str(value).startswith("<"):
        return value
    kind = 'string"' if isinstance(value, str) else f'float" office:value="{value}"'
    start = f'<table:table-cell {more} office:value-type="{kind}>'
    return f"{start}<text:p>{value}</text:p></table:table-cell>"


def test_ods_has_merged_cells_formulas_and_a_limit_too(read):
    spanning, covered = ods_cell(4, 'table:number-rows-spanned="2"'), "<table:covered-table-cell/>"
    rows = [TOWNS[0], ["Ash", 0, 0, spanning], ["Beech", 5, 0, covered]]
    assert read(ods(rows)).clients("demand") == [4, 4]
    with pytest.raises(InputError, match="row 2, column 'demand': this formula"):
        read(ods([TOWNS[0], ["Ash", 0, 0, '<table:table-cell table:formula="of:=1+1"/>']]))
    with pytest.raises(InputError, match="unpacks to over 36,000,000 cells"):
        read(ods([[ods_cell(1, 'table:number-columns-repeated="99999999"')]]))
