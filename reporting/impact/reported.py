"""The part of an assessment that two editions are compared on."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Self

from estimation.assessment import Assessment, assess
from estimation.core import display
from estimation.core.figures import settled
from estimation.inputs.validation import Data, read_inputs
from estimation.library import Library


def assessed(data: Data, library: Library) -> Assessment:
    return assess(read_inputs(data, library, draft=True), library)


@dataclass(frozen=True)
class Reported:
    kg: dict[str, dict[str, Decimal]]  # For each reportable substance, by destination.
    states: dict[str, str]  # Of each category.
    reached: set[tuple[str, str]]  # Each category that is reached. Category 1 is reached substance by substance.
    withheld: frozenset[str] = frozenset()  # The substances that wait for an answer, and so have no amounts.
    gaps: frozenset[str] = field(default=frozenset(), compare=False)  # Those with a partial figure, or none.
    unfinished: int = field(default=0, compare=False)  # How many rows were left out.

    @classmethod
    def of(cls, assessment: Assessment) -> Self:
        totals = assessment.substances.values()
        kg = {total.code: {to: settled(amount) for to, amount in total.amounts.items()} for total in totals}
        categories = assessment.screening.categories
        over = (measure for category in categories for measure in category.measures if measure.state == "over")
        reached = {(measure.category, measure.code if measure.category == "1" else "") for measure in over}
        states: dict[str, str] = {category.code: category.state for category in categories}
        withheld = frozenset(total.code for total in totals if total.waits_for)
        gaps = frozenset(total.code for total in totals if total.is_partial or not total.has_figure)
        return cls(kg, states, reached, withheld, gaps, len(assessment.inputs.incomplete))

    def amount(self, substance: str, destination: str) -> Decimal | str:
        """The kilograms, or why there are none."""
        if substance in self.withheld:
            return "Waiting for an answer"
        return self.kg[substance].get(destination, "No figure") if substance in self.kg else "Not reportable"

    def written(self, substance: str, destination: str) -> str:
        amount = self.amount(substance, destination)
        if isinstance(amount, str):
            return amount
        return display.quantity(amount, "kg") + " (partial)" * (substance in self.gaps)
