"""Where the inputs can be read in more than one way.

A step that meets such a place records a `Doubt`, and carries on with one reading. `calculation.questions` then works
out what the other readings give, and asks only if that matters.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from estimation.core.findings import Answer, Place

# One of a site's amounts: a substance with a destination or one of the three sums below, or else a measure of fuel.
Key = tuple[str, str]
USED, LEAVING, DISCHARGED = "in materials or formed", "leaving the site", "to water and mandatory transfers"
FUEL_BURNT, PEAK_FUEL_RATE = ("fuel_burnt", ""), ("peak_fuel_rate", "")
MOST_OFFERED = 4  # Of the rows or substances that a question offers one by one.


class Span(NamedTuple):
    """How far an amount may be under and over the figure that was worked out. `down` is never positive."""

    down: Decimal = Decimal(0)
    up: Decimal = Decimal(0)

    @property
    def width(self) -> Decimal:
        return self.up - self.down

    def around(self, other: "Span") -> "Span":
        return Span(min(self.down, other.down), max(self.up, other.up))


UNBOUNDED = Span(up=Decimal("Infinity"))


@dataclass(frozen=True, eq=False)
class Doubt:
    """A question, at the field that answers it.

    The edits of each answer are tried. What a typed answer might do cannot be tried, so it is stated: the substances
    whose figures at the source it `may_lower`, and any other amounts that it `may_move`.
    """

    place: Place
    question: str
    answers: tuple[Answer, ...]
    subject: str = ""
    may_lower: frozenset[str] = frozenset()
    may_move: Mapping[Key, Span] = field(default_factory=dict)
    about_fuel_burnt: bool = False  # Whether a change in the fuel burnt matters, though no category turns on it.
    follows: "Doubt | None" = None  # One that is asked first, since its answer may settle this one.

    @property
    def key(self) -> tuple[Place, str]:
        """What tells it from a source's other doubts, from one reading to the next."""
        return self.place, self.subject
