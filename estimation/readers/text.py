"""The text of a file, however an editor or a spreadsheet saved it."""

import codecs
import re
from pathlib import Path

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


def text_of(content: bytes, name: str, *, padded: bool = False) -> str:
    """The text, with each line ended by a line feed. Exports and loggers leave tables `padded` with null characters."""
    text = _decode(content)
    if padded and "\0" in text and not re.search("[\x01-\x08\x0e-\x19]", text):
        text = text.replace("\0", " ")
    if "\0" in text:
        raise Refusal(f"{name} is not a text file.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def wide_encoding(start: bytes) -> str | None:
    """The encoding of a file that starts so, if it is UTF-16 or UTF-32."""
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Without a mark, plain letters show it: every other byte is zero.
    even, odd = start[0:16:2], start[1:16:2]
    if len(odd) == 8 and all(even) and not any(odd):
        return "utf-16-le"
    if len(odd) == 8 and all(odd) and not any(even):
        return "utf-16-be"
    return None


def _decode(content: bytes) -> str:
    if encoding := wide_encoding(content):
        return content.decode(encoding, errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.removeprefix(codecs.BOM_UTF8).decode("windows-1252", errors="replace")
