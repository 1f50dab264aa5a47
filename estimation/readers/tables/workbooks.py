"""The cells of an xlsx, xls or ods workbook, as text.

A workbook of a few kilobytes can make the parser ask for gigabytes, and abort if it is denied. So it runs as a process
of its own, with limits.
"""

import io
import json
import os
import subprocess
import sys
import zipfile
from collections.abc import Iterator

from estimation.core.problems import Refusal
from estimation.readers.tables import workbook_parser as parser
from estimation.readers.text import MEGABYTE

LARGEST_UNPACKED = 250 * MEGABYTE

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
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
    return start.startswith((_ZIP, _COMPOUND))


def worksheets(content: bytes, name: str) -> Iterator[tuple[str, Iterator[tuple[int, list[str]]]]]:
    """The name of each sheet that is not hidden, and its rows with their numbers, from its first column."""
    if content.startswith(_ZIP):
        _check_unpacked(content, name)
    try:
        done = subprocess.run(
            [sys.executable, "-P", parser.__file__],
            input=content,
            capture_output=True,
            env=os.environ | {"RUST_BACKTRACE": "0"},  # With no memory left, printing one deadlocks.
            timeout=parser.MOST_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise Refusal(f"{name} {_CAUSES[parser.TOO_LARGE]}") from None
    if cause := _CAUSES.get(parser.TOO_LARGE if done.returncode < 0 else done.returncode):
        raise Refusal(f"{name} {cause}")
    if done.returncode:
        raise RuntimeError(f"The workbook parser did not start: {done.stderr.decode(errors='replace')}")
    sheets: list[tuple[str, list[bytes]]] = []
    for line in done.stdout.splitlines():
        if line.startswith(b'"'):
            sheets.append((json.loads(line), []))
        else:
            sheets[-1][1].append(line)
    return ((title, (row for line in lines for row in json.loads(line))) for title, lines in sheets)


def _check_unpacked(content: bytes, name: str) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(part.file_size for part in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, OSError, ValueError, OverflowError):
        raise Refusal(f"{name} {_CAUSES[parser.DAMAGED]}") from None
    if size > LARGEST_UNPACKED:
        raise Refusal(f"{name} unpacks to more than the limit of {LARGEST_UNPACKED // MEGABYTE} MB.")
