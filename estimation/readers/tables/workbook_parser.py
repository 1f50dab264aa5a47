"""A program that reads a workbook from its standard input, and writes the cells as text.

Each line of its output is JSON: the name of a sheet, some of that sheet's rows with their numbers, or its merged
ranges. A cell that the workbook holds as a number is in a list of its own. It imports none of the project, so that it
starts quickly.
"""

import io
import json
import re
import resource
import sys
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cache
from itertools import islice
from typing import Any

MOST_CELLS = 10_000_000
MOST_TEXT = 250_000_000
MOST_MEMORY = 1_000_000_000
MOST_SECONDS = 60
DAMAGED, LOCKED, TOO_WIDE, TOO_LARGE = range(10, 14)  # Exit statuses.
ZIP, COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

Cell = str | list[str]
Rows = Iterator[tuple[int, list[Cell]]]
Merges = list[tuple[int, int, int, int]]  # First row, first column, last row and last column, each from 1.
Sheets = Iterator[tuple[str, Rows, Merges]]  # The merges are known once the rows have been read.

_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"
_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "style")
)


class TooWide(Exception):
    pass


def main() -> int:
    for limit, most in (
        (resource.RLIMIT_AS, MOST_MEMORY),
        (resource.RLIMIT_CPU, MOST_SECONDS),
        (resource.RLIMIT_CORE, 0),
    ):
        with suppress(ValueError, OSError):  # It is lower already, or this system has no such limit.
            resource.setrlimit(limit, (most, most))
    warnings.simplefilter("ignore")
    sys.modules["numpy"] = sys.modules["PIL"] = None  # type: ignore[assignment]  # openpyxl would load them for nothing.
    content, written = sys.stdin.buffer.read(), 0
    try:
        for part in _parts(content):
            written += sys.stdout.buffer.write(json.dumps(part, ensure_ascii=False).encode(errors="replace") + b"\n")
            if written > MOST_TEXT:
                return TOO_LARGE
    except TooWide:
        return TOO_WIDE
    except MemoryError:
        return TOO_LARGE
    except Exception as error:
        is_locked = "encrypted" in str(error) or "EncryptedPackage".encode("utf-16-le") in content
        return LOCKED if is_locked else DAMAGED
    return 0


def _parts(content: bytes) -> Iterator[object]:
    read = _xls if content.startswith(COMPOUND) else _xml
    if content.startswith(ZIP):
        read = _ods if "content.xml" in zipfile.ZipFile(io.BytesIO(content)).namelist() else _xlsx
    cells = 0
    for name, rows, merges in read(content):
        yield name
        last = width = 0
        while some := list(islice(rows, 100)):
            last, width = some[-1][0], max(width, *(len(row) for _, row in some))
            if cells + last * width > MOST_CELLS:
                raise TooWide
            yield [(number, row) for number, row in some if any(row)]
        cells += last * width
        merges = [(top, left, min(bottom, last), min(right, width + 200)) for top, left, bottom, right in merges]
        if sum(max(bottom - top + 1, 0) * max(right - left + 1, 0) for top, left, bottom, right in merges) > MOST_CELLS:
            raise TooWide
        yield {"merges": merges}


# Each format


def _xlsx(content: bytes) -> Sheets:
    from openpyxl import load_workbook
    from openpyxl.utils import range_boundaries

    def rows(sheet: Any) -> Rows:
        sheet.reset_dimensions()  # Exports often state them wrongly.
        for number, row in enumerate(sheet.iter_rows(), 1):
            cells = [_cell(c.value, "" if c.value is None or c.data_type == "s" else c.number_format) for c in row]
            if any(cells):
                yield number, _trimmed(cells)

    book: Any = load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            # A sheet that is streamed does not list its merges, and one that is not takes ten times the memory.
            ranges = re.findall(rb"mergeCell\s+ref=.([A-Z]+\d+:[A-Z]+\d+)", sheet._get_source().read())
            corners: Any = (range_boundaries(text.decode()) for text in ranges)
            yield sheet.title, rows(sheet), [(top, left, bottom, right) for left, top, right, bottom in corners]


def _xls(content: bytes) -> Sheets:
    import xlrd

    def read(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
        if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return _cell(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)
        shown = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        value = cell.value
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= value < 2_000_000:
            value = timedelta(value) if value <= 1 else xlrd.xldate_as_datetime(value, book.datemode)
        return _cell(value, (shown and shown.format_str) or "")

    def rows(sheet: Any) -> Rows:
        return ((number, _trimmed(list(map(read, row)))) for number, row in enumerate(sheet.get_rows(), 1))

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    for sheet in book.sheets():
        if not sheet.visibility:
            merges = [(top + 1, left + 1, bottom, right) for top, bottom, left, right in sheet.merged_cells]
            yield sheet.name, rows(sheet), merges


def _xml(content: bytes) -> Sheets:
    """The XML spreadsheet of Excel 2003, which laboratories still export under the name .xls."""
    from defusedxml.ElementTree import fromstring

    def given(node: Any, name: str, default: object = "") -> Any:
        return node.get(_SS + name, node.get(name, default))

    def read(cell: Any) -> Cell:
        if (data := cell.find(f"{_SS}Data")) is None:
            return ""
        text, kind, shown = "".join(data.itertext()), given(data, "Type"), formats.get(given(cell, "StyleID"), "")
        with suppress(ValueError):
            if kind == "DateTime":
                moment = datetime.fromisoformat(text)
                return _cell(moment.time() if moment.year < 1900 else moment, shown)
            if kind == "Number":
                return _cell(float(text), "%" if shown == "Percent" else shown)
        return text

    def rows(sheet: Any, merges: Merges) -> Rows:
        number = 0
        for row in sheet.iter(f"{_SS}Row"):
            number, column = int(given(row, "Index", number + 1)), 0
            cells: list[Cell] = []
            for cell in row.findall(f"{_SS}Cell"):
                column = int(given(cell, "Index", column + 1))
                down, across = int(given(cell, "MergeDown", 0)), int(given(cell, "MergeAcross", 0))
                _put(cells, column, read(cell))
                merges += [(number, column, number + down, column + across)] if down or across else []
                column += across
            yield number, cells
            number += int(given(row, "Span", 0))

    book = fromstring(content.lstrip(b" \t\r\n"))
    formats = {
        given(style, "ID"): given(shown, "Format")
        for style in book.iter(f"{_SS}Style")
        for shown in style.iter(f"{_SS}NumberFormat")
    }
    for sheet in book.iter(f"{_SS}Worksheet"):
        if "Hidden" not in sheet.findtext("{*}WorksheetOptions/{*}Visible", ""):
            merges: Merges = []
            yield given(sheet, "Name"), rows(sheet, merges), merges


def _ods(content: bytes) -> Sheets:
    from defusedxml.ElementTree import fromstring

    def count(node: Any, name: str) -> int:
        return int(node.get(f"{_TABLE}number-{name}", 1))

    def read(cell: Any) -> Cell:
        for space in cell.iter(f"{_TEXT}s"):
            space.text = " "
        kind, shown = (
            cell.get(f"{_OFFICE}value-type"),
            "\n".join("".join(p.itertext()) for p in cell.findall(f"{_TEXT}p")),
        )
        if kind in ("float", "currency", "percentage") and not shown.startswith(("#", "Err:")):
            return _cell(float(cell.get(f"{_OFFICE}value")), "%" * (kind == "percentage"))
        if kind == "date":
            is_month = re.fullmatch(r"[^\W\d]+\W*\d+", shown)
            return _cell(datetime.fromisoformat(cell.get(f"{_OFFICE}date-value")), "mmm yy" if is_month else "")
        if kind == "time" and (parts := re.fullmatch(r"PT(\d+)H(\d+)M([\d.]+)S", cell.get(f"{_OFFICE}time-value"))):
            return _cell(timedelta(hours=int(parts[1]), minutes=int(parts[2]), seconds=float(parts[3])))
        return str(cell.get(f"{_OFFICE}boolean-value", shown))

    def rows(sheet: Any, merges: Merges) -> Rows:
        number = 1
        for row in sheet.iter(f"{_TABLE}table-row"):
            column = 1
            cells: list[Cell] = []
            for cell in row:
                down, across = count(cell, "rows-spanned") - 1, count(cell, "columns-spanned") - 1
                merges += [(number, column, number + down, column + across)] if down or across else []
                value, times = read(cell) if cell.tag == f"{_TABLE}table-cell" else "", count(cell, "columns-repeated")
                for each in range(times if value else 0):
                    _put(cells, column + each, value)
                column += times
            yield from ((number + each, cells) for each in range(count(row, "rows-repeated") if cells else 0))
            number += count(row, "rows-repeated")

    book = fromstring(zipfile.ZipFile(io.BytesIO(content)).read("content.xml"))
    styles = book.iter(f"{_STYLE}style")
    hidden = {style.get(f"{_STYLE}name") for style in styles if style.find(f"*[@{_TABLE}display='false']") is not None}
    for sheet in book.iter(f"{_TABLE}table"):
        if sheet.get(f"{_TABLE}style-name", "") not in hidden:
            merges: Merges = []
            yield sheet.get(f"{_TABLE}name", ""), rows(sheet, merges), merges


# Cells


def _put(cells: list[Cell], column: int, cell: Cell) -> None:
    if column > 16_384:
        raise TooWide
    if cell:
        cells += [*[""] * (column - 1 - len(cells)), cell]


def _trimmed(cells: list[Cell]) -> list[Cell]:
    while cells and not cells[-1]:
        cells.pop()
    return cells


@cache
def _codes(number_format: str) -> str:
    """Without its literal text, colours and locales."""
    return re.sub(r'"[^"]*"|[\\_*].|\[[^\]]*\]', "", number_format).lower()


def _cell(value: object, number_format: str = "") -> Cell:
    """A percentage is given as it is shown, and so is a date that is shown as its month alone."""
    match value:
        case None:
            return ""
        case str():
            return value
        case bool():
            return str(value).lower()
        case int() | float():
            sign = "%" * ("%" in _codes(number_format))
            return [f"{(Decimal(repr(value)) * (100 if sign else 1)).normalize():f}{sign}"]
        case date() if re.fullmatch(r"\W*(?:m+\W*y+|y+\W*m+)\W*", _codes(number_format)):
            return f"{value:%b %Y}"
        case datetime():
            # A workbook holds a time as a fraction of a day, which may fall just short of the second.
            moment = (value + timedelta(milliseconds=500)).replace(microsecond=0)
            return moment.isoformat(" ") if moment.time() != time() else moment.date().isoformat()
        case time():
            return _cell(datetime.combine(date.min, value) - datetime.combine(date.min, time()))
        case timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(value)


if __name__ == "__main__":
    sys.exit(main())
