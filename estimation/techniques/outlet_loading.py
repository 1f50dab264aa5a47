from typing import Annotated

from estimation.core import kinds
from estimation.core.codes import AIR, Code
from estimation.core.figures import Figure
from estimation.core.problems import Invalid
from estimation.core.quantities import Quantity, QuantityKind
from estimation.library import Library
from estimation.site.declarations import ask
from estimation.techniques._base import EstimateContext, OfferContext, Technique

_CEILING = QuantityKind("a concentration", ("mg/Nm3", "mg/m3", "g/Nm3", "ug/Nm3"), bounds="<≤")
_FLOW = QuantityKind("a gas flow", ("Nm3/h", "m3/h", "Nm3/s", "m3/s", "Nm3/min", "m3/min"))


class OutletLoading(Technique):
    """An outlet, taken to run at the most that its maker or its licence allows."""

    title = "Maker's guarantee or licence limit"
    reference = "The limit, times the flow and the hours"
    needs = "The guaranteed or licensed concentration at the outlet, its gas flow, and the hours run."
    trust = "Errs high while the equipment is sound, since it is a ceiling and not a measurement."
    not_covered = "Times when the equipment has failed or is bypassed, and what it catches."
    rank = 59
    amounts = ("hours",)
    npi_code = Code.ENGINEERING_CALCULATION
    adds_by_default = True
    is_outside_npi_manuals = True
    main_field = "concentration"

    concentration: Annotated[Quantity, _CEILING] = ask("Concentration", "A limit such as <20 counts in full.")
    flow: Annotated[Quantity, _FLOW] = ask("Gas flow", "Of each outlet.")
    hours: kinds.Hours = ask("Hours run in the year")
    count: kinds.Number = ask("Outlets like this", default="1")
    controlled: bool = True

    @classmethod
    def suits(cls, offer: OfferContext) -> bool:
        return offer.may_be_air and "3" not in offer.substance.categories

    @classmethod
    def can_go(cls, to: str) -> bool:
        return to in AIR

    def check(self, library: Library) -> None:
        if not self.controlled:
            raise Invalid("controlled", "A limit at an outlet always allows for the controls.")
        if not self.concentration.unit.measure.endswith(f"/{self.flow.unit.numerator.measure}"):
            raise Invalid("flow", "Give the flow and the concentration on one basis: both in Nm³, or both in m³.")

    def estimate(self, on: EstimateContext) -> Figure:
        return self.concentration * self.flow * self.hours * self.count
