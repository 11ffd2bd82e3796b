"""Reads CSV and other delimited text, detecting its encoding and separator."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from pmatmed.errors import InputError, in_command
from pmatmed.formats.files import File, find_encoding
from pmatmed.formats.grids.grid import Grid, Row
from pmatmed.formats.headers import is_known_header
from pmatmed.formats.numbers import is_blank, is_number

_LOOK_AHEAD = 80
_LONGEST_LINE = 5_000_000
_SEPARATORS = "\t;|,"


def delimited_grid(file: File) -> Grid:
    # The outline of a district, as WKT, is longer than the module's default allows a cell to be.
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_LINE))
    encoding, guessed = find_encoding(file)
    head = [*islice(_lines(file, encoding), _LOOK_AHEAD)]
    declared = re.fullmatch(r'\s*"?sep=(.)"?[,;\t ]*+\s*', head[0], re.IGNORECASE) if head else None
    separator = declared[1] if declared else _separator(head)

    def rows() -> Iterator[Row]:
        lines = _lines(file, encoding)
        return _rows(file, chain(["\n"], islice(lines, 1, None)) if declared else lines, separator)

    return Grid(file.name, rows, separator=separator, notes=encoding_notes(encoding, guessed))


def encoding_notes(encoding: str, guessed: bool) -> tuple[str, ...]:
    option = in_command("--encoding", "the encoding under More options")
    note = f"it is not UTF-8 and was read as {encoding}. If names look wrong, set {option}."
    return (note,) if guessed else ()


def _lines(file: File, encoding: str) -> Iterator[str]:
    stream = io.TextIOWrapper(io.BytesIO(file.data), encoding, errors="replace")
    while line := stream.readline(_LONGEST_LINE):
        if len(line) == _LONGEST_LINE:
            raise file.error(f"a line is longer than the limit of {_LONGEST_LINE:,} characters.")
        yield line.strip("\ufeff\x1a")


def _rows(file: File, lines: Iterable[str], separator: str) -> Iterator[Row]:
    row_lines: list[str] = []

    def recorded() -> Iterator[str]:
        """Record the lines read. An extra last line makes any unclosed quote span two lines."""
        for line in chain(lines, ["\n"]):
            row_lines.append(line.strip() + "\n" if separator == " " else line)
            yield row_lines[-1].replace("\n", "") if separator == " " else line

    def open_quote(number: int) -> InputError:
        return file.error(
            f"row {number} opens a quote that it does not close, which would swallow the rows "
            'after it. Close the quote, or delete the stray ".'
        )

    number = 0
    reader = csv.reader(recorded(), delimiter=separator, skipinitialspace=True)
    try:
        for number, cells in enumerate(reader, 1):
            if len(row_lines) > 1 and _has_stray_quote(row_lines, separator, len(cells)):
                raise open_quote(number)
            row_lines.clear()
            tidy = [*map(str.strip, cells)]
            if '="' in "".join(tidy):  # how spreadsheets are told that 007 is text
                tidy = [re.sub(r'^="(.*)"$', r"\1", cell) for cell in tidy]
            yield Row(number, tidy)
    except csv.Error:
        raise open_quote(number + 1) from None


def _has_stray_quote(lines: list[str], separator: str, width: int) -> bool:
    """Whether a row of several lines is due to a stray quote, not to a cell with a line break."""
    unpadded = (re.sub(rf'" +(?={re.escape(separator)}|$)', '"', line) for line in lines)
    try:
        next(csv.reader(unpadded, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        return True
    return width > 1 and all(line.count(separator) == width - 1 for line in lines if line.strip())


def _separator(head: list[str]) -> str:
    """Choose the separator that reveals known headers, or else gives the most even rows."""

    def agreement(separator: str) -> tuple[int, int]:
        try:
            rows = [*csv.reader(head, delimiter=separator, skipinitialspace=True)]
        except csv.Error:
            return 0, 0
        known = max(
            (sum(map(is_known_header, cells)) for cells in rows if len(cells) > 1), default=0
        )
        widths = Counter(len(cells) for cells in rows if len(cells) > 1)
        return known if known > 1 else 0, max(widths.values(), default=0)

    best = max(_SEPARATORS, key=agreement)
    if agreement(best)[1]:
        return best
    body = [words for line in head[1:] if (words := line.split())]
    spaced_matrix = len({len(words) for words in body}) == 1 and all(
        len(words) > 2 or (len(words) == 2 and is_number(words[0])) for words in body
    )
    spaced_matrix &= all(is_number(w) or is_blank(w) for words in body for w in words[1:50])
    return " " if spaced_matrix or agreement(" ")[0] else ","
