from typing import Annotated

from estimation.core import display, kinds
from estimation.core.codes import Code
from estimation.core.figures import Figure
from estimation.core.problems import Invalid
from estimation.core.quantities import Quantity
from estimation.core.units import Unit
from estimation.site.declarations import Codes, ask
from estimation.site.rows import Throughput
from estimation.techniques._base import MANUALS, EstimateContext, Technique
from estimation.techniques._parts import OfFuel, ask_approval

_ORIGINS = {"npi-manual": "Another NPI manual", "site": "This site's own tests, or another source"}


class OwnFactor(Technique, OfFuel):
    """A factor that is not in the library, with its citation."""

    title = "A factor of your own"
    reference = f"{MANUALS}, Equation 10"
    needs = "A factor from another NPI manual, or your own with the agency's approval."
    trust = "Only as good as the likeness of your equipment to the one that was tested."
    rank = 60
    main_field = "factor"
    npi_code = Code.EMISSION_FACTOR

    factor: Annotated[Quantity, kinds.FACTOR] = ask("Emission factor")
    amount: Throughput | None = ask("Amount that it applies to", "Blank means the source's one fuel.", default=None)
    rate: kinds.AnyRate | None = ask("Hourly rate", "With the hours, in place of an amount.", default=None, rare=True)
    origin: Annotated[str, Codes.fixed("origin", _ORIGINS)] = ask("Where it is from", default="npi-manual", insist=True)
    citation: kinds.Text = ask("Document and table")
    approval: kinds.Text | None = ask_approval()

    @property
    def reported_code(self) -> Code:
        return Code.APPROVED_ALTERNATIVE if self.origin == "site" else self.npi_code

    @property
    def per(self) -> Unit:
        assert self.factor.unit.per is not None
        return self.factor.unit.per

    def check_in(self, on: EstimateContext) -> None:
        self.check_fuel(on)
        fits = (
            self.quantity.unit.measure == self.per.measure
            if self.has_amount
            else self.per.measure in kinds.ANY_AMOUNT.measures
        )
        if not fits:
            message = f"The factor is for each {display.symbol(self.per.symbol)}, so give an amount of that kind."
            raise Invalid(self.amount_field, message)

    def estimate(self, on: EstimateContext) -> Figure:
        factor = Figure(self.factor.value, self.factor.unit).named(self.factor.name, self.citation)
        return self.amount_as(self.per, on).to(self.per) * factor
