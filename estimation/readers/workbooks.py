"""The cells of an xlsx, xls or ods workbook, as text."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import IO
from xml.parsers import expat

from estimation.problems import Refusal
from estimation.readers.text import MEGABYTE

LARGEST_UNPACKED = 250 * MEGABYTE
MOST_CELLS = 10_000_000

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAMAGE = zipfile.BadZipFile, zlib.error, expat.error, EOFError, RuntimeError, OSError, ValueError, OverflowError
_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Z]{1,7})(\d{1,10})["'][^<>]*(?<!/)>""")


def is_workbook(start: bytes) -> bool:
    """Told by its first bytes, since a file's name often says something else."""
    return start.startswith((_ZIP, _COMPOUND))


def worksheets(content: bytes, name: str) -> Iterator[tuple[str, Iterator[list[str]]]]:
    """The name and rows of each sheet that is not hidden, from its first row and column."""
    from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

    try:
        if content.startswith(_ZIP):
            _check_unpacked(content, name)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        cells = 0
        for about in workbook.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
                sheet = workbook.get_sheet_by_name(about.name)
                last_row, last_column = sheet.end or (0, 0)
                cells += (last_row + 1) * (last_column + 1)
                _check_cells(cells, name)
                yield about.name, ([_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False))
    except PasswordError:
        raise Refusal(f"{name} has a password. Save a copy without one.") from None
    except (CalamineError, *_DAMAGE):
        raise _damaged(name) from None
    except BaseException as error:
        # A panic in the Rust parser arrives as a class that cannot be imported, and is no `Exception`.
        if type(error).__name__ == "PanicException":
            raise _damaged(name) from None
        raise


def _damaged(name: str) -> Refusal:
    return Refusal(f"{name} is damaged, or is not a workbook. Open it in a spreadsheet, and save it as xlsx or CSV.")


def _check_unpacked(content: bytes, name: str) -> None:
    """The parser lays out every cell up to the furthest one, so measure a sheet before it does."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > LARGEST_UNPACKED:
            raise Refusal(f"{name} unpacks to more than the limit of {LARGEST_UNPACKED // MEGABYTE} MB.")
        for part in archive.infolist():
            with archive.open(part) as stream:
                _check_cells(_ods_cells(stream) if part.filename == "content.xml" else _xlsx_cells(stream), name)


def _xlsx_cells(stream: IO[bytes]) -> int:
    rows, columns, tail = 0, {b"A"}, b""
    while block := stream.read(MEGABYTE):
        if cells := _CELL.findall(tail + block):
            letters, numbers = zip(*cells, strict=True)
            rows = max(rows, *map(int, numbers))
            columns.update(letters)
        tail = block[-500:]
    return rows * max(map(_column_number, columns))


def _ods_cells(stream: IO[bytes]) -> int:
    """Of its largest sheet. Empty rows and cells are repeated to the sheet's edge, and cost nothing there."""
    row = column = width = most = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, width, most
        if tag == "table:table":
            row = width = 0
        elif tag == "table:table-row":
            row, column = row + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag.endswith("table-cell"):
            column += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes:
                width = max(width, column)
                most = max(most, row * width)

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.ParseFile(stream)
    return most


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _check_cells(cells: int, name: str) -> None:
    if cells > MOST_CELLS:
        raise Refusal(
            f"{name} spans more than the limit of {MOST_CELLS:,} cells. "
            "Remove any stray cell far below or beside the table, or save it as CSV."
        )


def _text(cell: object) -> str:
    match cell:
        case bool():
            return str(cell).lower()
        case float():
            return f"{Decimal(repr(cell)).normalize():f}"
        case datetime():
            # A workbook holds a time as a fraction of a day, which may fall just short of the second.
            moment = (cell + timedelta(milliseconds=500)).replace(microsecond=0)
            return moment.isoformat(" ") if moment.time() != time() else moment.date().isoformat()
        case time():
            return _text(timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second + cell.microsecond / 1e6))
        case timedelta():
            minutes, seconds = divmod(round(cell.total_seconds()), 60)
            return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
        case date():
            return cell.isoformat()
    return str(cell)
