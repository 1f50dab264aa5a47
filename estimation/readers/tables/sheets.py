"""Reads a whole table: CSV, TSV, a workbook, or rows pasted from a spreadsheet. Every cell comes as text."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from estimation.core.problems import Refusal, nearest
from estimation.readers.tables.cells import Merged, cleaned
from estimation.readers.tables.workbooks import is_workbook, worksheets
from estimation.readers.text import MEGABYTE, check_size, text_of

LARGEST = 25 * MEGABYTE
MOST_ROWS = 1_100_000
MOST_COLUMNS = 2000
MOST_CELLS = 5_000_000  # Of text, with the empty ones.
TITLE_ROWS = 50

# In order of preference: where a semicolon and a comma fit as well as each other, the comma is a decimal mark.
_DELIMITERS = "\t;|,"
_SAMPLE_ROWS = 200


class SheetRow(NamedTuple):
    """A row's cells, trimmed, with the number that an editor or a spreadsheet shows beside it."""

    number: int
    cells: tuple[str, ...]

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    def own(self, column: int | None) -> str:
        """Nothing if the cell only continues a merged one, so that a merged amount counts once."""
        return "" if isinstance(cell := self.cell(column), Merged) else cell


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty. Text is one sheet, named as its file is. A workbook's sheets have no `delimiter`."""

    file: str
    name: str
    rows: Sequence[SheetRow]
    delimiter: str = ""

    def place(self, line: int | None = None, column: str = "") -> str:
        """Where something is, to start a message with."""
        parts = [self.file] if self.delimiter else [self.file, f"sheet “{self.name}”"]
        if line is not None:
            parts.append(f"{'line' if self.delimiter else 'row'} {line}")
        return ", ".join([*parts, f"column “{column}”"] if column else parts)

    def heading(self, expected: Iterable[str]) -> SheetRow | None:
        """The row, under any titles, that has the most of these names. None if no row has any."""
        wanted = set(map(plain, expected))
        best, most = None, 0
        for row in self.rows[:TITLE_ROWS]:
            if (found := _matches(row, wanted)) > most:
                best, most = row, found
            if most == len(wanted):
                break
        return best

    def under(self, heading: SheetRow) -> "Table":
        """The table that this row heads. The heading is passed over where it is repeated, as on each page."""
        names, rows = _names(heading), []
        for row in self.rows:
            if row.number <= heading.number or (_may_repeat(row, heading) and _names(row) == names):
                continue
            if self.delimiter and any(row.cells[len(heading.cells) :]):
                raise Refusal(
                    f"{self.place(row.number)}: there are more cells than columns. "
                    f"A cell that holds “{self.delimiter}” needs quotation marks around it."
                )
            rows.append(row)
        return Table(self, heading, rows)


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    heading: SheetRow
    rows: Sequence[SheetRow]

    def has(self, name: str) -> bool:
        return plain(name) in map(plain, self.heading.cells)

    def column(self, name: str) -> int:
        """Where the one column of this name is."""
        cells = self.heading.cells
        found = [at for at, cell in enumerate(cells) if plain(cell) == plain(name)]
        if len(found) > 1:
            found = [at for at in found if cells[at] == name and self.heading.own(at)] or found
        if len(found) == 1:
            return found[0]
        place = self.sheet.place(self.heading.number)
        if found:
            raise Refusal(f"{place}: {len(found)} columns are headed “{name}”. Rename all but one.")
        raise Refusal(f"{place}: no column is headed “{name}”.{nearest(name, cells)}")

    def place(self, row: SheetRow, column: int | None = None) -> str:
        return self.sheet.place(row.number, self.heading.cell(column))


def read_sheets(content: bytes, name: str, *, most_rows: int = MOST_ROWS) -> list[Sheet]:
    """The sheets that hold anything, of which there is at least one. `name` is only for messages.

    Text is refused as soon as it passes `most_rows`. A workbook is not, since its long sheet may not be the one wanted.
    """
    check_size(len(content), name, most=LARGEST)
    if is_workbook(content):
        sheets = [Sheet(name, title, _lines(rows.items(), name)) for title, rows in worksheets(content, name)]
    else:
        sheets = [text_sheet(text_of(content, name, padded=True), name, most_rows)]
    if filled := [sheet for sheet in sheets if sheet.rows]:
        return filled
    raise Refusal(f"{name} is empty.")


def find_table(sheets: Sequence[Sheet], expected: Iterable[str]) -> Table:
    """The table whose heading has the most of these names. Two sheets that fit as well as each other are refused."""
    expected = list(expected)
    wanted = set(map(plain, expected))
    headed = [(sheet, heading) for sheet in sheets if (heading := sheet.heading(expected))]
    if not headed:
        names = ", ".join(f"“{name}”" for name in expected)
        raise Refusal(f"{sheets[0].file}: none of its first {TITLE_ROWS} rows is a heading with {names}.")
    most = max(_matches(heading, wanted) for _, heading in headed)
    (sheet, heading), *others = [pair for pair in headed if _matches(pair[1], wanted) == most]
    if others:
        raise Refusal(
            f"{sheet.file}: the sheets “{sheet.name}” and “{others[0][0].name}” both have these columns. "
            "Name the sheet, or save it as a file of its own."
        )
    return sheet.under(heading)


def plain(name: str) -> str:
    """A heading without its case, spaces or punctuation, so that `Usage (MJ)` is `usage_mj`."""
    return re.sub(r"[^\w%$]|_", "", unicodedata.normalize("NFKC", name).casefold()) or name.strip()


def text_sheet(text: str, name: str, most_rows: int) -> Sheet:
    if text.lstrip()[:20].lower().startswith(("%pdf", "<!doctype", "<html", "<?xml", "<table", "{\\rtf")):
        raise Refusal(f"{name} is a document or a web page. Copy its table into a spreadsheet, and save that.")
    if text.count("\n") > 2 * MOST_ROWS:
        raise _too_long(name, most_rows)
    if declared := re.match(r'"?sep=([^\w"\n])"? *$', text, re.IGNORECASE | re.MULTILINE):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        lines = islice(filter(str.strip, io.StringIO(text[:MEGABYTE])), _SAMPLE_ROWS)
        sample = [re.sub(r'"[^"]*"', "", line) for line in lines]
        delimiter = max(_DELIMITERS, key=lambda delimiter: _fit(sample, delimiter))
    if text.count(delimiter) > MOST_CELLS:
        raise Refusal(f"{name} is over the limit of {MOST_CELLS:,} cells. Delete any empty rows and columns.")
    return Sheet(name, name, text_rows(text, delimiter, name, most=most_rows), delimiter)


def text_rows(text: str, delimiter: str, name: str, first_line: int = 1, most: int = MOST_ROWS) -> list[SheetRow]:
    return _lines(_records(io.StringIO(text).readlines(), delimiter, name, first_line), name, most)


def _fit(sample: list[str], delimiter: str) -> int:
    """How many lines this delimiter splits, and how many of them it splits alike."""
    widths = Counter(line.count(delimiter) for line in sample)
    del widths[0]
    return widths.total() + max(widths.values(), default=0)


def _records(lines: list[str], delimiter: str, name: str, first_line: int) -> Iterator[tuple[int, list[str]]]:
    reader, start = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 0
    try:
        for cells in reader:
            if reader.line_num > start + 1:
                # A stray quotation mark swallows the lines after it, so a record of several lines must be faultless.
                list(csv.reader(lines[start : reader.line_num], reader.dialect, strict=True))
            yield first_line + start, [cell and cleaned(cell) for cell in cells]
            start = reader.line_num
    except csv.Error:
        line = first_line + start
        raise Refusal(f"{name}, line {line}: a quotation mark is not closed, or a cell is far too long.") from None


def _lines(records: Iterable[tuple[int, list[str]]], name: str, most: int = MOST_ROWS) -> list[SheetRow]:
    trimmed = (_line(number, cells, name) for number, cells in records)
    lines = list(islice((line for line in trimmed if any(line.cells)), most + 1))
    if len(lines) > most:
        raise _too_long(name, most)
    return lines


def _line(number: int, cells: list[str], name: str) -> SheetRow:
    """A spreadsheet may save thousands of empty cells after the last one."""
    if len(cells) > MOST_COLUMNS:
        if any(islice(cells, MOST_COLUMNS, None)):
            raise Refusal(f"{name}, row {number}: this is over the limit of {MOST_COLUMNS:,} columns.")
        cells = cells[:MOST_COLUMNS]
    return SheetRow(number, tuple(cells))


def _too_long(name: str, most: int) -> Refusal:
    return Refusal(f"{name} is over the limit of {most:,} rows.")


def _matches(row: SheetRow, wanted: set[str]) -> int:
    return len(wanted.intersection(map(plain, row.cells)))


def _names(row: SheetRow) -> list[str]:
    return [plain(cell) for cell in row.cells if cell]


def _may_repeat(row: SheetRow, heading: SheetRow) -> bool:
    """A quick look, since most rows are plainly not the heading."""
    return next(filter(None, row.cells))[0].lower() == next(filter(None, heading.cells))[0].lower()
