"""The cells of an xlsx, xls, ods or XML workbook, as text.

A workbook of a few kilobytes can make the parser ask for gigabytes. So it runs as a process
of its own, with limits.
"""

import io
import json
import re
import subprocess
import sys
import zipfile
from collections.abc import Iterator

from estimation.core.problems import Refusal
from estimation.readers.tables import workbook_parser as parser
from estimation.readers.tables.cells import Exact, Merged, MergedExact, cleaned
from estimation.readers.text import MEGABYTE

LARGEST_UNPACKED = 250 * MEGABYTE

_XML_SPREADSHEET = re.compile(rb"<(?:\w+:)?Workbook\b[^>]*office:spreadsheet")
_STRAYS = "Remove any stray cell far below or beside the table, or save it as CSV."
_CAUSES = {
    parser.DAMAGED: "is damaged, or is not a workbook. Open it in a spreadsheet, and save it as xlsx or CSV.",
    parser.LOCKED: "has a password. Save a copy without one.",
    parser.TOO_WIDE: f"spans more than the limit of {parser.MOST_CELLS:,} cells. {_STRAYS}",
    parser.TOO_LARGE: (
        f"needs more than the limit of {parser.MOST_MEMORY // MEGABYTE:,} MB or {parser.MOST_SECONDS} seconds to read. "
        f"{_STRAYS}"
    ),
}


def is_workbook(start: bytes) -> bool:
    """Told by its first bytes, since a file's name often says something else."""
    return start.startswith((parser.ZIP, parser.COMPOUND)) or bool(_XML_SPREADSHEET.search(start[:2000]))


def worksheets(content: bytes, name: str) -> Iterator[tuple[str, dict[int, list[str]]]]:
    """The name of each sheet that is not hidden, and its rows by their numbers, from its first column."""
    if content.startswith(parser.ZIP):
        _check_unpacked(content, name)
    try:
        done = subprocess.run(
            [sys.executable, "-P", parser.__file__],
            input=content,
            capture_output=True,
            timeout=parser.MOST_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise Refusal(f"{name} {_CAUSES[parser.TOO_LARGE]}") from None
    if cause := _CAUSES.get(parser.TOO_LARGE if done.returncode < 0 else done.returncode):
        raise Refusal(f"{name} {cause}")
    if done.returncode:
        raise RuntimeError(f"The workbook parser did not start: {done.stderr.decode(errors='replace')}")
    title = ""
    rows: dict[int, list[str]] = {}
    for part in map(json.loads, done.stdout.splitlines()):
        if isinstance(part, str):
            title, rows = part, {}
        elif isinstance(part, list):
            rows |= {
                number: [cleaned(cell) if isinstance(cell, str) else Exact(cell[0]) for cell in row]
                for number, row in part
            }
        else:
            _fill_merges(rows, part["merges"])
            yield cleaned(title), rows


def _fill_merges(rows: dict[int, list[str]], merges: parser.Merges) -> None:
    """Each cell of a merged range gets its text. A title that runs across from the first column stays one cell."""
    margin = min((next((at for at, cell in enumerate(row, 1) if cell), len(row)) for row in rows.values()), default=0)
    for top, left, bottom, right in merges:
        first = rows.get(top, [])
        if not 0 < left <= len(first) or not (text := first[left - 1]) or (left == margin and not any(first[left:])):
            continue
        copy = MergedExact(text) if isinstance(text, Exact) else Merged(text)
        for row in filter(None, map(rows.get, range(top, bottom + 1))):
            row += [""] * (right - len(row))
            row[left - 1 : right] = [copy] * (right - left + 1)
        first[left - 1] = text


def _check_unpacked(content: bytes, name: str) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(part.file_size for part in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, OSError, ValueError, OverflowError):
        raise Refusal(f"{name} {_CAUSES[parser.DAMAGED]}") from None
    if size > LARGEST_UNPACKED:
        raise Refusal(f"{name} unpacks to more than the limit of {LARGEST_UNPACKED // MEGABYTE} MB.")
