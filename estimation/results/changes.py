"""How a substance's figure changed from one year to the next, and what the change is made of."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Context, Decimal, localcontext
from typing import Literal

from estimation.calculation.totals import Flow
from estimation.core import display
from estimation.core.findings import Place

Part = Literal["sources", "technique", "activity", "factors", "controls"]

PARTS: dict[Part, str] = {
    "sources": "Sources added or removed",
    "technique": "Technique",
    "activity": "Activity",
    "factors": "Factors",
    "controls": "Controls",
}
# Wide enough that no sum or difference of figures is rounded, so that the parts of a change add up to it exactly.
EXACT = Context(prec=200)
_MOST_NAMED, _LEAST_NAMED = 3, Decimal("0.03")


@dataclass(frozen=True, slots=True)
class Cause:
    """One substitution and the kilograms that it made. Those with one `topic` are the same news, such as more gas."""

    part: Part
    topic: str
    words: str
    place: Place
    kg: Decimal


@dataclass(frozen=True, slots=True)
class YearlyChange:
    substance: str
    name: str
    flow: Flow
    before: Decimal
    after: Decimal
    causes: list[Cause]  # Empty if only the earlier total is known.

    @property
    def kg(self) -> Decimal:
        return EXACT.subtract(self.after, self.before)

    @property
    def share(self) -> Decimal | None:
        """The change as a fraction of the earlier figure, unless that was zero."""
        return self.kg / self.before if self.before else None

    @property
    def parts(self) -> dict[Part, Decimal]:
        with localcontext(EXACT):
            return {part: sum((c.kg for c in self.causes if c.part == part), Decimal(0)) for part in PARTS}

    @property
    def title(self) -> str:
        return self.name if self.flow == "emitted" else f"{self.name}, transferred"

    @property
    def headline(self) -> str:
        if not self.kg:
            return "No change"
        size = "from zero" if self.share is None else f"{_points(self.share)}%"
        return f"{'Up' if self.kg > 0 else 'Down'} {size}"

    @property
    def sentence(self) -> str:
        """As in "Up 31%: 27 points from more gas at the kilns, 4 from new factors"."""
        named, has_more = self._named_causes()
        if not named or not self.kg:
            return f"{self.headline}."
        if len(named) == 1 or self.share is None:
            extent = "mostly" if len(named) > 1 else "nearly all" if has_more else "all"
            return f"{self.headline}: {extent} from {named[0][0]}."
        clauses: list[str] = []
        for words, kg in named:
            against = "less " if (kg > 0) != (self.kg > 0) else ""
            clauses.append(f"{against}{_points(kg / self.before)}{'' if clauses else ' points'} from {words}")
        return f"{self.headline}: {', '.join(clauses)}{', and the rest from smaller changes' if has_more else ''}."

    @property
    def main_cause(self) -> Cause | None:
        """The largest cause of the topic that did most to move the figure the way that it went."""
        way = 1 if self.kg > 0 else -1
        topics: dict[str, Decimal] = {}
        for cause in self.causes:
            topics[cause.topic] = topics.get(cause.topic, Decimal(0)) + cause.kg * way
        return max(self.causes, key=lambda cause: (topics[cause.topic], cause.kg * way), default=None)

    def without(self, is_left_out: Callable[[Cause], bool]) -> "YearlyChange":
        """The change that the other causes alone come to."""
        with localcontext(EXACT):
            after = self.after - sum(cause.kg for cause in self.causes if is_left_out(cause))
        return replace(self, after=after, causes=[cause for cause in self.causes if not is_left_out(cause)])

    def _named_causes(self) -> tuple[list[tuple[str, Decimal]], bool]:
        """The few that are worth naming, with those that go the way of the change first, and whether there are more."""
        sums: dict[str, Decimal] = {}
        for cause in self.causes:
            sums[cause.words] = sums.get(cause.words, Decimal(0)) + cause.kg
        largest = sorted(((words, kg) for words, kg in sums.items() if kg), key=lambda named: -abs(named[1]))
        named = [(words, kg) for words, kg in largest[:_MOST_NAMED] if abs(kg) >= abs(self.kg) * _LEAST_NAMED]
        return sorted(named, key=lambda cause: (cause[1] > 0) != (self.kg > 0)), len(named) < len(largest)


def _points(fraction: Decimal) -> str:
    """Two digits, but three where two would turn a fall of 99.9% into one of 100%."""
    size = abs(fraction) * 100
    return display.number(size, 3 if 99 < size < 100 else 2)
