"""The text of a file, however an editor or a spreadsheet saved it."""

import re
from pathlib import Path

from charset_normalizer import CharsetMatch, from_bytes

from estimation.core.problems import Refusal

MEGABYTE = 1_000_000


def read_text(path: Path, *, most: int) -> str:
    """Read a text file of up to `most` bytes."""
    return text_of(read_bytes(path, most=most), str(path))


def read_bytes(path: Path, *, most: int) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(most + 1)
    except OSError as error:
        raise Refusal(f"{path} cannot be opened: {error.strerror}.") from None
    check_size(len(content), str(path), most=most)
    return content


def check_size(size: int, name: str, *, most: int) -> None:
    if size > most:
        raise Refusal(f"{name} is over the limit of {most // MEGABYTE} MB.")


def best_encoding(content: bytes) -> CharsetMatch | None:
    """UTF-8 comes first if it fits: the library's own ranking takes “≤2.5 µm” in UTF-8 for Windows-1252."""
    matches = from_bytes(content, cp_isolation=["utf_8", "utf_16", "utf_16_le", "utf_16_be", "cp1252"])
    return min(matches, key=lambda match: match.encoding != "utf_8", default=None)


def text_of(content: bytes, name: str, *, padded: bool = False) -> str:
    """The text, with each line ended by a line feed. Exports and loggers leave tables `padded` with null characters."""
    match = best_encoding(content)
    text = str(match)
    if padded and "\0" in text and not re.search("[\x01-\x08\x0e-\x19]", text):
        text = text.replace("\0", " ")
    if match is None or "\0" in text:
        raise Refusal(f"{name} is not a text file.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
