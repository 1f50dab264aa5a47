"""A library kept as a folder of CSV files, one for each table."""

import csv
import io
import re
from collections.abc import Iterator
from pathlib import Path

from estimation.library import BadLibrary, Library
from estimation.problems import MOST_REASONS, Refusal
from estimation.readers.text import MEGABYTE, read_text
from estimation.tables import TABLES, Row

LARGEST = 25 * MEGABYTE
_DELIMITERS = ",;\t|"
_TITLE_ROWS = 20


def read_library(folder: Path, name: str) -> Library:
    rows = {table: dict(_rows(folder / f"{table}.csv", model)) for table, model in TABLES.items()}
    try:
        return Library({table: list(by_line.values()) for table, by_line in rows.items()}, name)
    except BadLibrary as error:
        lines = {table: list(by_line) for table, by_line in rows.items()}
        reasons = []
        for problem in error.problems[:MOST_REASONS]:
            table, *cell = problem.path
            place = f", line {lines[str(table)][int(cell[0])]}, column {cell[1]}" if cell else ""
            reasons.append(f"{folder / f'{table}.csv'}{place}: {problem.message}")
        raise Refusal(*reasons) from None


def _rows(path: Path, model: type[Row]) -> Iterator[tuple[int, dict[str, str]]]:
    """Each row under the heading, with its line number. Columns that the table does not have are passed over."""
    text = read_text(path, most=LARGEST)
    heading_line, delimiter, heading = _find_heading(text, model)
    # A blank cell often has a meaning, so a column that is absent or misspelt must not pass for a blank one.
    if absent := [column for column in model.model_fields if heading.count(column) != 1]:
        raise Refusal(f"{path}: the heading must name each of these columns once: {', '.join(absent)}.")
    lines = io.StringIO(text).readlines()[heading_line:]
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for raw in reader:
            cells, line = [cell.strip() for cell in raw], heading_line + reader.line_num
            if any(cells[len(heading) :]):
                raise Refusal(f"{path}, line {line}: there are more cells than columns. Is a quotation mark missing?")
            row = dict(zip(heading, cells, strict=False))
            if any(cells) and list(map(_column, cells)) != heading:
                yield line, {column: row.get(column, "") for column in model.model_fields}
    except csv.Error as error:
        raise Refusal(f"{path}, line {heading_line + reader.line_num}: {error}.") from None


def _find_heading(text: str, model: type[Row]) -> tuple[int, str, list[str]]:
    """The line and delimiter that give the most of the table's columns, and the heading so read."""
    candidates = [
        (number, delimiter, [_column(cell) for cell in line.split(delimiter)])
        for number, line in enumerate(text.split("\n", _TITLE_ROWS)[:_TITLE_ROWS], 1)
        for delimiter in _DELIMITERS
    ]
    return max(candidates, key=lambda candidate: len(model.model_fields.keys() & candidate[2]))


def _column(cell: str) -> str:
    return re.sub(r"[\s-]+", "_", cell.strip().strip('"').strip().lower())
