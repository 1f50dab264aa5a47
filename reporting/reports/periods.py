"""Reporting years, and when they fall due."""

import calendar
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Self

from django.db import models

MONTHS_TO_REPORT = 3
DAY = timedelta(days=1)


class Basis(models.TextChoices):
    FINANCIAL = "financial", "financial year"
    CALENDAR = "calendar", "calendar year"


@dataclass(frozen=True)
class Year:
    """A whole financial or calendar year, known by the calendar year in which it starts."""

    basis: Basis
    number: int

    @classmethod
    def containing(cls, day: date, basis: Basis) -> Self:
        year = cls(basis, day.year)
        return year if year.start <= day else cls(basis, day.year - 1)

    @property
    def start(self) -> date:
        return date(self.number, 7 if self.basis == Basis.FINANCIAL else 1, 1)

    @property
    def end(self) -> date:
        return self.start.replace(year=self.number + 1) - DAY

    @property
    def code(self) -> str:
        return f"{self.basis}-{self.number}"

    def __str__(self) -> str:
        return f"{self.number}–{self.end:%y}" if self.basis == Basis.FINANCIAL else str(self.number)


def national_year(end: date) -> Year:
    """The year that a board or an export counts a report in: the financial year in which its period ends."""
    return Year.containing(end, Basis.FINANCIAL)


def last_year_ended(today: date) -> Year:
    return Year(Basis.FINANCIAL, national_year(today).number - 1)


def due_after(end: date) -> date:
    """Three months on. The last day of a month leads to the last day of a month."""
    years, month = divmod(end.month - 1 + MONTHS_TO_REPORT, 12)
    last = calendar.monthrange(end.year + years, month + 1)[1]
    ends_month = (end + DAY).day == 1
    return date(end.year + years, month + 1, last if ends_month else min(end.day, last))


def unreported_days(periods: list[tuple[str, date, date]]) -> dict[str, list[str]]:
    """The first gap in each year that these periods, in order, cover in part."""
    years = {national_year(end) for _, _, end in periods}
    gaps = [(national_year(last), first, last) for first, last in _gaps(periods)]
    return {year.code: [str(first), str(last)] for year, first, last in reversed(gaps) if year in years}


def _gaps(periods: list[tuple[str, date, date]]) -> Iterator[tuple[date, date]]:
    """The days between them, and the rest of the last one's year, cut into years."""
    for number, (basis, _, end) in enumerate(periods, 1):
        last = periods[number][1] - DAY if number < len(periods) else Year.containing(end, Basis(basis)).end
        while (first := end + DAY) <= last:
            yield first, (end := min(Year.containing(first, Basis(basis)).end, last))
