"""Rows that were copied from a spreadsheet."""

import re
from collections import Counter

from estimation.core import display
from estimation.core.problems import Refusal
from estimation.readers.tables.sheets import plain, text_rows
from reporting.wizard.forms.kinds.columns import Column

_WITH_UNIT = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]")


def read_paste(text: str, columns: list[Column], most: int) -> list[dict[str, str]]:
    """Each row's cells, by column. Without a row of headings, it must have all the columns in order."""
    rows = text_rows(text, "\t" if "\t" in text else ",", "What was pasted", most=most + 1)
    if not rows:
        raise Refusal("There are no rows in this.")
    headings = [_heading(cell, columns) for cell in rows[0].cells]
    if any(heading and heading[0] is columns[0] for heading in headings):
        _check_headings(headings, rows.pop(0).cells, columns)
    elif max(len(row.cells) for row in rows) == len(columns) and not any(headings):
        headings = [(column, "") for column in columns]
    else:
        raise Refusal(
            f"Start with a row of headings that has “Name”, or give all of these in order: {_listed(columns)}."
        )
    for row in rows:
        if stray := [cell for n, cell in enumerate(row.cells) if cell and not (n < len(headings) and headings[n])]:
            raise Refusal(f"Line {row.number} has “{stray[0]}” in a column with no heading.")
    read = [{h[0].name: h[0].pasted(row.cell(n), h[1]) for n, h in enumerate(headings) if h} for row in rows]
    if twice := [name for name, times in Counter(row["name"].casefold() for row in read).items() if name and times > 1]:
        raise Refusal(f"More than one row is called “{twice[0]}”. Each needs a name of its own.")
    return read


def _heading(cell: str, columns: list[Column]) -> tuple[Column, str] | None:
    """The column that a heading names, and any unit in brackets after it."""
    readings = [(cell, ""), *([match.groups()] if (match := _WITH_UNIT.fullmatch(cell)) else [])]
    named = ((c, unit) for text, unit in readings for c in columns if plain(text) in (plain(c.label), plain(c.name)))
    return next(named, None)


def _check_headings(headings: list[tuple[Column, str] | None], cells: tuple[str, ...], columns: list[Column]) -> None:
    if unknown := [cell for cell, heading in zip(cells, headings, strict=True) if cell and not heading]:
        raise Refusal(f"There is no column “{unknown[0]}”. The columns are {_listed(columns)}.")
    if twice := [label for label, times in Counter(h[0].label for h in headings if h).items() if times > 1]:
        raise Refusal(f"There are two columns for “{twice[0]}”.")


def _listed(columns: list[Column]) -> str:
    return display.series((f"“{column.label}”" for column in columns), most=len(columns))
