"""A long table, a block of rows at a time, so that a file of any length needs little memory."""

import codecs
import hashlib
import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from estimation.core.problems import Refusal
from estimation.readers.tables import sheets
from estimation.readers.tables.sheets import Sheet, SheetRow, Table
from estimation.readers.tables.workbooks import is_workbook
from estimation.readers.text import MEGABYTE, best_encoding, check_size, text_of

if TYPE_CHECKING:
    import polars as pl

LARGEST = 200 * MEGABYTE
BLOCK = 4 * MEGABYTE
_FIRST_LINES, _LONG_LINE = 300, 10_000
_WORKBOOK_ROWS = 50_000


def pieces_of(path: Path) -> Iterator[bytes]:
    try:
        check_size(path.stat().st_size, str(path), most=LARGEST)
        with path.open("rb") as file:
            while piece := file.read(_to_line_end(file)):
                yield piece
    except OSError as error:
        raise Refusal(f"{path} cannot be opened: {error.strerror}.") from None


def _to_line_end(file: BinaryIO) -> int:
    """The size of a piece that ends with a line, and so needs no copying to make a block."""
    if not file.seekable():
        return BLOCK
    start = file.tell()
    file.seek(start + BLOCK)
    size = BLOCK + len(file.readline(_LONG_LINE))
    file.seek(start)
    return size


class LongFile:
    """It can be read once. `sheets` hold the first rows of a text file, and the whole of a workbook."""

    def __init__(self, pieces: Iterable[bytes], name: str):
        self.name, self.hash = name, hashlib.sha256()
        counted = self._counted(pieces)
        start = next(counted, b"")
        if is_workbook(start):
            self.sheets = sheets.read_sheets(self._whole(chain([start], counted)), name)
            return
        self._blocks = _blocks(_narrowed(start, counted), name)
        self._first = next(self._blocks, b"")
        lines = islice(io.BytesIO(self._first), _FIRST_LINES)
        self.sheets = sheets.read_sheets(_cut(b"".join(lines))[0], name)

    def frames(self, table: Table, columns: Sequence[int], numeric: Sequence[int] = ()) -> Iterator["pl.DataFrame"]:
        """The table's rows. Each has its `line`, and its cells as text in columns named by their numbers.

        The `numeric` columns come as numbers instead, in any block where all their cells are plainly so.
        """
        if not table.sheet.delimiter:
            for start in range(0, len(table.rows), _WORKBOOK_ROWS):
                yield _frame_of(table.rows[start : start + _WORKBOOK_ROWS], columns)
            return
        line = table.rows[0].number
        for block in chain([self._first.split(b"\n", line - 1)[-1]], self._blocks):
            frame = _parsed(block, line, table, columns, numeric)
            if frame is None and numeric:
                frame, numeric = _parsed(block, line, table, columns, ()), ()
            yield _frame_of(_rows(block, line, table), columns) if frame is None else frame
            line += block.count(b"\n") if frame is None else frame.height

    def _counted(self, pieces: Iterable[bytes]) -> Iterator[bytes]:
        size = 0
        for piece in pieces:
            check_size(size := size + len(piece), self.name, most=LARGEST)
            self.hash.update(piece)
            yield piece

    def _whole(self, pieces: Iterable[bytes]) -> bytes:
        content = b""
        for piece in pieces:
            content += piece
            if len(content) > sheets.LARGEST:
                most = sheets.LARGEST // MEGABYTE
                raise Refusal(f"{self.name} is over the limit of {most} MB for a workbook. Save it as CSV.")
        return content


def _narrowed(start: bytes, rest: Iterator[bytes]) -> Iterator[bytes]:
    """UTF-16 becomes UTF-8, in which a line's end is one byte."""
    if (match := best_encoding(start[: min(len(start) // 2 * 2, 2000)])) and match.encoding.startswith("utf_16"):
        return (text.encode() for text in codecs.iterdecode(chain([start], rest), match.encoding, errors="replace"))
    return chain([start], rest)


def _blocks(pieces: Iterator[bytes], name: str) -> Iterator[bytes]:
    """Whole lines of UTF-8, each ended by a line feed."""
    left = b""
    for piece in pieces:
        block, left = _cut(piece, left)
        if len(left) > BLOCK:
            raise Refusal(f"{name} is not a table: it has a line of over {BLOCK // MEGABYTE} MB.")
        if block:
            yield _plain(block, name)
    if left := left.rstrip(b"\x1a\r\n"):
        yield _plain(left + b"\n", name)


def _cut(content: bytes, before: bytes = b"") -> tuple[bytes, bytes]:
    """At the last line's end, or at one just before it if that is inside quotation marks."""
    if b'"' not in before and b'"' not in content and (end := content.rfind(b"\n") + 1):
        return before + content[:end], content[end:]
    content = before + content
    last = end = content.rfind(b"\n") + 1 or content.rstrip(b"\r").rfind(b"\r") + 1
    quotes = content.count(b'"', 0, end) if b'"' in content else 0
    for _ in range(20):
        if quotes % 2 == 0 and end:
            return content[:end], content[end:]
        earlier = content.rfind(b"\n", 0, max(end - 1, 0)) + 1
        quotes, end = quotes - content.count(b'"', earlier, end), earlier
    return content[:last], content[last:]


def _plain(block: bytes, name: str) -> bytes:
    if b"\r" in block:
        block = block.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return block if block.isascii() and b"\0" not in block else text_of(block, name, padded=True).encode()


def _parsed(
    block: bytes, line: int, table: Table, columns: Sequence[int], numeric: Sequence[int]
) -> "pl.DataFrame | None":
    """By the fast parser, unless the block has something that only the usual one reads, or can explain."""
    import polars as pl

    delimiter, has_quotes = table.sheet.delimiter, b'"' in block
    if not delimiter.isascii() or (has_quotes and (b' "' in block or b'="' in block)):
        return None
    schema = {str(at): pl.Float64 if at in numeric else pl.String for at in range(len(table.heading.cells))}
    # The parser takes its width from the first line. To put a heading before a full one would only copy the block.
    is_full = not has_quotes and block.count(delimiter.encode(), 0, block.find(b"\n")) == len(schema) - 1 > 0
    content = block if is_full else f"{delimiter.join(schema)}\n".encode() + block
    try:
        frame = pl.read_csv(content, has_header=not is_full, separator=delimiter, schema=schema)
    except pl.exceptions.PolarsError:
        return None
    if has_quotes and frame.height != block.count(b"\n"):
        return None
    return frame.select(map(str, dict.fromkeys(columns))).with_row_index("line", line)


def _rows(block: bytes, line: int, table: Table) -> Sequence[SheetRow]:
    sheet = table.sheet
    rows = sheets.text_rows(block.decode(), sheet.delimiter, sheet.file, first_line=line)
    return Sheet(sheet.file, sheet.name, rows, sheet.delimiter).under(table.heading).rows


def _frame_of(rows: Sequence[SheetRow], columns: Sequence[int]) -> "pl.DataFrame":
    import polars as pl

    cells = {str(column): pl.Series([row.cell(column) or None for row in rows], dtype=pl.String) for column in columns}
    return pl.DataFrame({"line": pl.Series([row.number for row in rows], dtype=pl.UInt32), **cells})
