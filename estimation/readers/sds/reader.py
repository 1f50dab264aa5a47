"""Reads a user's PDF. A small one can take any amount of time or memory, so the parser runs in a capped process."""

import subprocess
import sys

from pydantic import TypeAdapter

from estimation.core.problems import Refusal
from estimation.readers.sds.limits import MOST_MEMORY, MOST_SECONDS, SheetFault
from estimation.readers.sds.sheet import SafetyDataSheet
from estimation.readers.text import MEGABYTE, check_size

LARGEST = 20 * MEGABYTE

_ASK_AGAIN = "Ask the supplier for another copy, or type its ingredients."
_CAUSES = {
    SheetFault.NOT_A_PDF: "is not a PDF.",
    SheetFault.DAMAGED: f"is damaged. {_ASK_AGAIN}",
    SheetFault.LOCKED: "is locked with a password. Save a copy without one, or type its ingredients.",
    SheetFault.SCANNED: f"is scanned: its pages are pictures, with no text to read. {_ASK_AGAIN}",
    SheetFault.NOT_A_SHEET: "does not read as a safety data sheet in English. If it is one, type its ingredients.",
    SheetFault.TOO_LARGE: (
        f"needs more than the limit of {MOST_MEMORY // MEGABYTE:,} MB or {MOST_SECONDS} seconds to read. {_ASK_AGAIN}"
    ),
    SheetFault.NO_SUCH_PAGE: "has no such page.",
}
_SHEET = TypeAdapter(SafetyDataSheet)


class SheetRefusal(Refusal):
    def __init__(self, name: str, fault: SheetFault):
        super().__init__(f"{name} {_CAUSES[fault]}")
        self.fault = fault


def read_sheet(content: bytes, name: str) -> SafetyDataSheet:
    return _SHEET.validate_json(_run_parser(content, name))


def page_picture(content: bytes, name: str, page: int) -> bytes:
    """A PNG of a page, counted from 1. A scan has one too, and so has a PDF that is no safety data sheet."""
    return _run_parser(content, name, str(page))


def _run_parser(content: bytes, name: str, *arguments: str) -> bytes:
    check_size(len(content), name, most=LARGEST)
    if b"%PDF-" not in content[:1024]:
        raise SheetRefusal(name, SheetFault.NOT_A_PDF)
    command = [sys.executable, "-P", "-m", "estimation.readers.sds.parser", *arguments]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=MOST_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise SheetRefusal(name, SheetFault.TOO_LARGE) from None
    if done.returncode < 0:  # PDFium aborts when it is denied memory.
        raise SheetRefusal(name, SheetFault.TOO_LARGE)
    if done.returncode in _CAUSES:
        raise SheetRefusal(name, SheetFault(done.returncode))
    if done.returncode:
        raise RuntimeError(f"The sheet parser failed: {done.stderr.decode(errors='replace')}")
    return done.stdout
