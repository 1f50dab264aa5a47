"""What is kept of a logger file: its hash, the hours of each kind, what its valid rows come to, and each day."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from typing import Annotated

from pydantic import ConfigDict, Field, NaiveDatetime, StringConstraints, with_config
from typing_extensions import TypedDict

from estimation.core import display, kinds
from estimation.core.figures import Figure, total
from estimation.core.problems import Invalid
from estimation.core.quantities import Quantity, QuantityKind
from estimation.library import Library
from estimation.site.declarations import Declared
from estimation.site.periods import LONGEST_PERIOD, Period

# A concentration by volume gives a volume of the pure substance, which the estimate's molar mass turns into a mass.
Measured = Annotated[Quantity, QuantityKind("a mass, or a volume of pure gas", ("kg", "Nm3"))]
Amount = Annotated[Decimal, Field(ge=0, le=Decimal("1e15"))]


@with_config(ConfigDict(extra="forbid"))
class LoggedDay(TypedDict):
    """For the chart alone. A row belongs to the day on which it starts. `measured` is in the unit of the year's."""

    day: date
    measured: Amount
    valid: Amount
    off: Amount
    filled: Amount


class Logged(Declared):
    name: kinds.Text
    sha256: Annotated[str, StringConstraints(pattern="^[0-9a-f]{64}$")]
    read_as: kinds.LongText
    period: Period  # That it was read for.
    first: NaiveDatetime
    last: NaiveDatetime
    interval: kinds.Hours
    valid: kinds.Hours
    off: kinds.Hours
    filled: kinds.Hours
    measured: Measured  # In the valid hours, with each reading under a detection limit as zero.
    undetected: Measured | None = None  # What those readings would add, at their limits.
    days: Annotated[list[LoggedDay], Field(max_length=LONGEST_PERIOD)] = []

    def check(self, library: Library) -> None:
        if self.undetected and self.undetected.unit.measure != self.measured.unit.measure:
            raise Invalid("undetected", "This must be in the same kind of unit as what was measured.")
        if not self.valid.value and (self.filled.value or self.measured.value):
            raise Invalid("valid", "With no valid hours, nothing can have been measured or filled.")
        if self.spanned.exceeds(self.period.hours + self.interval * 2):
            raise Invalid("valid", f"The hours come to {self.spanned}, but the period has only {self.period.hours}.")
        self.valid.name, self.off.name, self.filled.name = "Hours valid", "Hours off", "Hours filled"
        self.measured.name = "Sum of the valid rows" if self.is_by_mass else "Sum of concentration × volume at 0 °C"
        if self.undetected:
            self.undetected.name = "Sum at their detection limits"
        for figure in filter(None, (self.measured, self.undetected, self.valid, self.off, self.filled)):
            figure.notes = (f"A value read from the logger file “{self.name}”.",)

    @property
    def is_by_mass(self) -> bool:
        return self.measured.unit.measure == "mass"

    @property
    def spanned(self) -> Figure:
        return total([self.valid, self.off, self.filled], "h")

    @property
    def operating(self) -> Figure:
        return total([self.valid, self.filled], "h")

    @property
    def not_covered(self) -> Figure:
        left = self.period.hours.named("Hours in the period") - self.valid - self.off - self.filled
        return (left if left.value >= 0 else left.at_least(left * 0)).named("Hours not covered")

    @property
    def span(self) -> str:
        return f"{self.first:%d/%m/%Y %H:%M} to {self.last:%d/%m/%Y %H:%M}"

    def answers(self) -> Iterator[tuple[str, str]]:
        hours = {"valid": self.valid, "off": self.off, "filled": self.filled, "not covered": self.not_covered}
        yield "Logger file", self.name
        yield "SHA-256", self.sha256
        yield "Read as", self.read_as
        yield "Rows", f"{self.span}, every {display.symbol(self.interval.text)}"
        yield "Hours", ", ".join(f"{display.number(figure.to('h').value)} {kind}" for kind, figure in hours.items())


def as_hours(length: timedelta) -> str:
    """To a billionth of an hour, since a minute is no exact decimal."""
    return f"{round(Decimal(length // timedelta(seconds=1)) / 3600, 9).normalize():f} h"
