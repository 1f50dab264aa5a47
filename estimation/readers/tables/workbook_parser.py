"""A program that reads a workbook from its standard input, and writes the cells as text.

Each line of its output is JSON: the name of a sheet, or some of that sheet's rows with their numbers.
It imports none of the project, so that it starts quickly.
"""

import io
import json
import resource
import sys
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import islice

MOST_CELLS = 10_000_000
MOST_TEXT = 250_000_000
MOST_MEMORY = 1_000_000_000
MOST_SECONDS = 60
DAMAGED, LOCKED, TOO_WIDE, TOO_LARGE = range(10, 14)  # Exit statuses.
_CELL_LIMIT = "Cell limit exceeded"  # Calamine's words for its own limit, which is higher and only for some formats.


def main() -> int:
    from python_calamine import PasswordError

    for limit, most in (
        (resource.RLIMIT_AS, MOST_MEMORY),
        (resource.RLIMIT_CPU, MOST_SECONDS),
        (resource.RLIMIT_CORE, 0),
    ):
        with suppress(ValueError, OSError):  # It is lower already, or this system has no such limit.
            resource.setrlimit(limit, (most, most))
    written = 0
    try:
        for part in _parts(sys.stdin.buffer.read()):
            written += sys.stdout.buffer.write(json.dumps(part, ensure_ascii=False).encode() + b"\n")
            if written > MOST_TEXT:
                return TOO_LARGE
    except PasswordError:
        return LOCKED
    except MemoryError:
        return TOO_LARGE
    except BaseException as error:  # A panic in Rust is no `Exception`.
        return TOO_WIDE if _CELL_LIMIT in str(error) else DAMAGED
    return 0


def _parts(content: bytes) -> Iterator[str | list[tuple[int, list[str]]]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    workbook, cells = CalamineWorkbook.from_filelike(io.BytesIO(content)), 0
    for about in workbook.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = workbook.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            if (cells := cells + (last_row + 1) * (last_column + 1)) > MOST_CELLS:
                raise ValueError(_CELL_LIMIT)
            yield about.name
            rows = enumerate(sheet.to_python(skip_empty_area=False), 1)
            filled = ((number, list(map(_text, row))) for number, row in rows if row.count("") < len(row))
            while some := list(islice(filled, 1000)):
                yield some


def _text(cell: object) -> str:
    match cell:
        case str():
            return cell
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


if __name__ == "__main__":
    sys.exit(main())
