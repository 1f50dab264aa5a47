"""The days that a report is for."""

from datetime import date
from typing import Annotated

from pydantic import BeforeValidator

from estimation.core import display
from estimation.core.figures import Figure, constant
from estimation.core.problems import Invalid
from estimation.library import Library
from estimation.site.declarations import Declared

LONGEST_PERIOD = 366


def _not_a_timestamp(value: object) -> object:
    if not isinstance(value, str | date) or str(value).isdigit():
        raise ValueError("This must be a date, written as 2025-07-01.")
    return value


Day = Annotated[date, BeforeValidator(_not_a_timestamp)]


class Period(Declared):
    start: Day
    end: Day

    def __str__(self) -> str:
        return display.days(self.start, self.end)

    @property
    def days(self) -> int:
        return (self.end - self.start).days + 1

    @property
    def hours(self) -> Figure:
        return constant(self.days * 24, "h")

    def check(self, library: Library) -> None:
        if self.days < 1:
            raise Invalid("end", "The period ends before it starts.")
        if self.days > LONGEST_PERIOD:
            raise Invalid("end", "A period is a year at most.")
