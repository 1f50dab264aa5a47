"""The day, month or year that a heading or a row names in passing."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from functools import cache

from estimation.readers.tables import cells, guesses
from estimation.readers.tables.choices import Choice
from estimation.readers.tables.sheets import SheetRow, Table, plain
from estimation.site.periods import Period

OUTSIDE = "Outside the period"
_FINANCIAL = ("fy", "financialyear", "fiscalyear")


def year_columns(table: Table) -> list[int]:
    """That of the financial year, or else those of the month and the year."""
    at = {plain(name): at for at, name in enumerate(table.heading.cells)}
    financial = [at[name] for name in _FINANCIAL if name in at]
    return financial[:1] or [at[name] for name in ("month", "year") if name in at]


def by_year(table: Table, period: Period, choice: Choice) -> Callable[[SheetRow], bool]:
    """Whether a row is outside the period by its `year_columns`, for a table with no dates."""
    columns, outside = year_columns(table), cache(lambda text: is_outside(text, period, choice))
    if columns and plain(table.heading.cell(columns[0])) in _FINANCIAL:
        return lambda row: outside(re.sub(r"^(?=\d)", "FY", row.cell(columns[0])))
    return lambda row: outside("/".join(filter(None, map(row.cell, columns))))


def is_outside(heading: str, period: Period, choice: Choice) -> bool:
    """Whether a heading names a day, a month or a year that is not in the period."""
    if guesses.says(heading, r"(?:last|previous|prior) (?:year|fy|period)"):
        return True
    span = _span_in(heading[:200], choice)
    return bool(span and (span[1] < period.start or period.end < span[0]))


def _span_in(heading: str, choice: Choice) -> tuple[date, date] | None:
    day = r"\d{1,4}(?:st|nd|rd|th)?[-/. ](?:\d\d?|[a-zA-Z]{3,9})[-/. ]\d{2,4}|[a-zA-Z]{3,9} \d\d?, \d{4}"
    for text in re.findall(rf"(?<!\w)(?=({day})(?!\d))", heading):
        with suppress(ValueError):
            return (found := choice.day_in(text)), found
    if years := re.search(r"(?:\b|FY ?)(?:20)?(\d\d)[-–/](?:20)?(\d\d)\b", heading):
        first = 2000 + int(years[1])
        if int(years[2]) == int(years[1]) + 1 and first > 2011:
            return date(first, 7, 1), date(first + 1, 6, 30)
    for text in re.findall(r"\b[a-zA-Z]{3,9}[-/ ']*\d{2,4}\b|\b\d\d?[-/]20\d\d\b|\b20\d\d-\d\d\b", heading):
        if month := cells.month_in(text):
            return month
    if year := re.search(r"\bFY ?(?:20)?(\d\d)\b", heading):
        return date(1999 + int(year[1]), 7, 1), date(2000 + int(year[1]), 6, 30)
    year = re.search(r"(?:^|(?<=[ (]))(20[0-4]\d)(?=$|[ )])", heading)
    return (date(int(year[1]), 1, 1), date(int(year[1]), 12, 31)) if year else None
