"""The text of a file, however an editor or a spreadsheet saved it."""

import codecs
from pathlib import Path

from estimation.problems import Refusal

MEGABYTE = 1_000_000


def read_text(path: Path, *, most: int) -> str:
    """Read a text file of up to `most` bytes."""
    try:
        with path.open("rb") as file:
            content = file.read(most + 1)
    except OSError as error:
        raise Refusal(f"{path} cannot be opened: {error.strerror}.") from None
    if len(content) > most:
        raise Refusal(f"{path} is over the limit of {most // MEGABYTE} MB.")
    text = _decode(content)
    if "\0" in text:
        raise Refusal(f"{path} is not a text file.")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _decode(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("windows-1252", errors="replace")
