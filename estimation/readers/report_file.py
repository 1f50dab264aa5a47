"""A report file: TOML, or JSON of the same shape."""

import json
import re
import tomllib
from decimal import Decimal
from pathlib import Path
from typing import Any

from estimation.inputs import Inputs
from estimation.library import Library
from estimation.problems import Refusal
from estimation.readers.attached import follow_files
from estimation.readers.text import MEGABYTE, read_text
from estimation.validation import read_inputs

LARGEST = 10 * MEGABYTE

# What word processors and web pages leave in text, and is hard to see.
_STRAYS = {
    "[“”‘’]": "Curly quotation marks must be straight ones.",
    r"[^\S \t]": "It has a non-breaking or other special space. Type a plain one.",
}


def read_report(path: Path, library: Library) -> Inputs:
    """Read a report, and the files that it names. For one that was uploaded, use `parse` and `read_inputs`."""
    text = read_text(path, most=LARGEST)
    try:
        data = parse(text)
        follow_files(data, path.parent, library)
        return read_inputs(data, library)
    except Refusal as refusal:
        raise Refusal(*(f"{path}: {reason}" for reason in refusal.reasons)) from None


def parse(text: str) -> dict[str, Any]:
    """The file's data, with its numbers exact. A null in JSON is the same as a field that is left out."""
    if not text.strip():
        raise Refusal("The file is empty.")
    is_json = text.lstrip().startswith(("{", "//", "/*"))
    try:
        if is_json:
            data: dict[str, Any] = json.loads(text, parse_float=Decimal, object_pairs_hook=_table)
            return data
        return tomllib.loads(text, parse_float=Decimal)
    except ValueError as error:
        raise Refusal(f"This is not valid {'JSON' if is_json else 'TOML'}: {error}.{_advice(error, text)}") from None
    except (RecursionError, ArithmeticError):
        raise Refusal("The file is nested too deeply, or holds a number too large, to be a report.") from None


def _advice(error: ValueError, text: str) -> str:
    """The line that a parser stopped at, and what may be wrong with it."""
    at = re.search(r"line (\d+),? column", str(error))
    line = text.split("\n")[int(at[1]) - 1] if at else ""
    if not line.strip():
        return ""
    strays = [advice for pattern, advice in _STRAYS.items() if re.search(pattern, line)]
    return " ".join(["", *strays, f"The line starts: {line.strip()[:80]}"])


def _table(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table = {}
    for name, value in pairs:
        if name in table:
            raise Refusal(f"The field “{name}” is given twice in one table.")
        table[name] = value
    return {name: value for name, value in table.items() if value is not None}
