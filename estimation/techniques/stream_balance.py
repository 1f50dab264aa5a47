from estimation.core import kinds
from estimation.core.codes import Code
from estimation.core.conversions import check_share, portion
from estimation.core.figures import Figure
from estimation.library import Library
from estimation.site.declarations import Declared, ask
from estimation.techniques._base import MANUALS, EstimateContext, OfferContext, Technique
from estimation.techniques._parts import in_row, remainder


class BalancedFlow(Declared):
    flow: kinds.Rate = ask("Flow")
    density: kinds.Density | None = ask("Density", "Needed if the flow is a volume.", default=None)
    share: kinds.Share = ask("Share of the substance", default="100 %", insist=True)

    def check(self, library: Library) -> None:
        check_share(self.share, self.density, "share")


class StreamBalance(Technique):
    """What flows into one unit, such as a scrubber, less what flows out of it."""

    title = "Balance across one unit"
    reference = f"{MANUALS}, Equation 8"
    needs = "The flow and make-up of every stream into and out of the unit, and its hours."
    trust = "Only as good as the flows and analyses. A small error in either can swamp the result."
    rank = 50
    amounts = ("hours",)
    npi_code = Code.MASS_BALANCE

    hours: kinds.Hours = ask("Hours run in the year")
    inlets: kinds.Rows[BalancedFlow] = ask("Inlet")
    outlets: list[BalancedFlow] = ask("Outlet", default=[])

    @classmethod
    def suits(cls, offer: OfferContext) -> bool:
        return offer.in_materials and offer.may_be_air

    def estimate(self, on: EstimateContext) -> Figure:
        self.check_destination(on)
        lost = remainder(self._rates("inlets", "Inlet"), self._rates("outlets", "Outlet"), "kg/h", "outlets", on)
        return lost * self.hours

    def _rates(self, field: str, name: str) -> list[Figure]:
        rates = []
        for index, stream in enumerate(getattr(self, field)):
            with in_row(field, index):
                rates.append(portion(stream.flow, stream.share, stream.density).to("kg/h").named(f"{name} {index + 1}"))
        return rates
