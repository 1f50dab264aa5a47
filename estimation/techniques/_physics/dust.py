"""What the equations for fugitive dust share."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, ClassVar

from estimation.core import display, kinds
from estimation.core.codes import AIR, AIR_FUGITIVE, PM10, Code
from estimation.core.figures import Figure
from estimation.core.findings import NoFigure
from estimation.core.quantities import Quantity
from estimation.library.tables import TableRow
from estimation.library.tables.plant import DustEquation
from estimation.techniques._base import EstimateContext, Multisubstance, OfferContext

PositivePercentage = Annotated[Quantity, replace(kinds.PERCENTAGE, zero=False)]


class Dust(Multisubstance):
    """Gives PM10 alone, since PM2.5 is reported only for combustion. A subclass writes `estimate`."""

    npi_code = Code.EMISSION_FACTOR
    default_to = AIR_FUGITIVE
    is_outside_npi_manuals = True
    table: ClassVar[type[TableRow] | None] = DustEquation

    @classmethod
    def suits(cls, offer: OfferContext) -> bool:
        return offer.substance.code == PM10 and offer.may_be_air and not offer.burns_fuel

    @classmethod
    def can_go(cls, to: str) -> bool:
        return to in AIR

    def substances(self, on: EstimateContext) -> list[str]:
        return [PM10]

    def results(self, on: EstimateContext) -> Iterator[tuple[str, str, Figure]]:
        assert on.to is not None
        yield PM10, on.to, self.estimate(on)


class Equation:
    """One row of the library's dust equations."""

    def __init__(self, code: str, on: EstimateContext):
        if code not in on.library.table(DustEquation):
            raise NoFigure(f"the library has no dust equation “{code}”.", "")
        self._row, self._on = on.library.table(DustEquation)[code], on

    def __getitem__(self, constant: str) -> Figure:
        figure: Figure | None = getattr(self._row, constant)
        if figure is None:
            raise NoFigure(f"the library’s equation “{self._row.name}” lacks its constant {constant}.", "")
        return figure.named(constant, self._row.citation)

    def tested(self, field: str, given: Figure, number: Figure) -> Figure:
        """The `number` that the equation takes for what was `given`, with a warning if it was not fitted that far."""
        span = getattr(self._row, field)
        if span and not span.ends[0] <= number.value <= span.ends[1]:
            ends = (display.summary(end * given.value / number.value, given.unit.symbol) for end in span.ends)
            message = f"the equation was fitted from {' to '.join(ends)}, and {given} is outside that."
            self._on.notice("outside-tested-range", message, field, given)
        if not span:
            self._on.notes.append(
                f"The library does not say what {field.replace('_', ' ')} the equation was fitted on."
            )
        return number
