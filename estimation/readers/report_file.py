"""A report file: TOML, or JSON of the same shape."""

import json
import re
import tomllib
from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

from estimation.core.problems import Path as DataPath
from estimation.core.problems import Refusal
from estimation.inputs.paths import spelt
from estimation.inputs.report import Inputs
from estimation.inputs.validation import Data, read_inputs, rows_in
from estimation.library import Library
from estimation.readers.attached import follow_files
from estimation.readers.text import MEGABYTE, read_text

LARGEST = 10 * MEGABYTE
MOST_VALUES, MOST_ROWS, MOST_IN_A_LIST, DEEPEST = 500_000, 10_000, 500, 12
MOST_TABLES = 100_000
WIZARD = "wizard"  # A table of what only the wizard asks. It has no part in an assessment.

_LONG_LISTS = ("materials", "sources", "bills", "deliveries")
_OUTLANDISH = "The file is nested too deeply, or holds a number too large, to be a report."
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
# Each dot in a key such as a.b.c makes a table, and `tomllib` takes memory with the square of the number of them.
_PART = r"""[ \t]*+ (?:[\w-]++ | "(?:[^"\\\n]|\\.)*+" | '[^'\n]*+') [ \t]*+"""
_DOTTED_KEY = re.compile(
    rf"(?:^|[{{,\[]) (?:(?P<deep>(?:{_PART}\.){{{DEEPEST}}}) | (?:{_PART}\.)+ {_PART} [=\]])",
    re.MULTILINE | re.VERBOSE,
)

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
    """What `read_inputs` takes."""
    return {name: part for name, part in parse_whole(text).items() if name != WIZARD}


def parse_whole(text: str) -> dict[str, Any]:
    """The file's data, with its numbers exact. A null in JSON is the same as a field that is left out."""
    if not text.strip():
        raise Refusal("The file is empty.")
    is_json = text.lstrip().startswith(("{", "//", "/*"))
    _check_marks(text, is_json=is_json)
    try:
        load = partial(json.loads, object_pairs_hook=_table) if is_json else tomllib.loads
        data: dict[str, Any] = load(text, parse_float=Decimal)
    except (json.JSONDecodeError, tomllib.TOMLDecodeError) as error:
        raise Refusal(f"This is not valid {'JSON' if is_json else 'TOML'}: {error}.{_advice(error, text)}") from None
    except (RecursionError, ArithmeticError, ValueError):
        raise Refusal(_OUTLANDISH) from None
    _check_limits(data)
    return data


def _check_marks(text: str, *, is_json: bool) -> None:
    """Count what would make tables and values, since parsing them takes hundreds of times their size."""
    if text.count("=") + text.count(",") > 2 * MOST_VALUES:
        raise Refusal(f"The file is over the limit of {MOST_VALUES:,} values.")
    tables = text.count("[") + text.count("{") - (0 if is_json else text.count("\n[["))
    for key in () if is_json else _DOTTED_KEY.finditer(text):
        if key["deep"]:
            raise Refusal(_OUTLANDISH)
        if (tables := tables + key[0].count(".")) > MOST_TABLES:
            break
    if tables > MOST_TABLES:
        raise Refusal(f"The file is over the limit of {MOST_TABLES:,} tables and lists.")


def _check_limits(data: Data) -> None:
    """These hold for the whole file, because an unfinished row may say anything and is still kept."""
    for count, (path, value) in enumerate(_values(data, ())):
        if count > MOST_VALUES:
            raise Refusal(f"The file is over the limit of {MOST_VALUES:,} values.")
        if fault := _fault_in(path, value):
            raise Refusal(f"{spelt(data, path)}: {fault}")
    if sum(1 for _ in rows_in(data)) > MOST_ROWS:
        raise Refusal(f"The file is over the limit of {MOST_ROWS:,} materials and rows of sources.")


def _values(value: object, path: DataPath) -> Iterator[tuple[DataPath, object]]:
    yield path, value
    if isinstance(value, dict | list):
        for step, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _values(inner, (*path, step))


def _fault_in(path: DataPath, value: object) -> str:
    if len(path) > DEEPEST:
        return "This is nested too deeply."
    if any(isinstance(text, str) and _UNSTORABLE.search(text) for text in (value, *path[-1:])):
        return "This has a null or broken character in it."
    if isinstance(value, int) and value.bit_length() > 1000:  # Python refuses to write out a far longer one.
        return "This number is too large."
    if isinstance(value, list) and len(value) > MOST_IN_A_LIST and path[-1] not in _LONG_LISTS:
        return f"This is over the limit of {MOST_IN_A_LIST} rows."
    return ""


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
