"""The days that a report is for."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Any

from pydantic import BeforeValidator

from estimation.core import display
from estimation.core.figures import Figure, constant
from estimation.core.findings import Answer, Place, answer
from estimation.core.problems import Invalid
from estimation.library import Library
from estimation.site.declarations import Codes, Declared, ask

LONGEST_PERIOD = 366
MOST_UNCOVERED = Decimal("0.05")  # Of the period, by bills or a logger file, before that is asked about.

IDLE, MEAN = "idle", "mean"
_UNCOVERED = {IDLE: "The source was idle", MEAN: "It ran as usual, so use the mean rate"}
Uncovered = Annotated[str, Codes.fixed("way to count the time that is not covered", _UNCOVERED)]


def ask_uncovered() -> Any:
    return ask("In the time that is not covered", default=None, when_asked=True)


def uncovered_answers(place: Place, *, has_mean: bool = True) -> tuple[Answer, ...]:
    offered = [answer(label, place, code) for code, label in _UNCOVERED.items() if has_mean or code == IDLE]
    return *offered, Answer("There is more to enter")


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
