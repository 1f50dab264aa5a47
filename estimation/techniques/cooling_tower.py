from typing import Annotated

from estimation.core import kinds
from estimation.core.codes import Code
from estimation.core.figures import Figure
from estimation.core.quantities import Quantity, QuantityKind
from estimation.site.declarations import ask
from estimation.techniques._base import EstimateContext
from estimation.techniques._physics.dust import Dust


class CoolingTower(Dust):
    """The solids that are left when the tower's drift dries."""

    title = "Cooling tower drift"
    reference = "A balance on the solids in the drift"
    needs = "The circulating flow, the maker's figure for drift, and the water's dissolved solids."
    trust = "Errs high, since it takes all of the solids as PM10."
    not_covered = "Treatment chemicals, and anything that leaks into the water."
    rank = 58
    amounts = ("hours",)
    npi_code = Code.ENGINEERING_CALCULATION
    table = None
    main_field = "drift"

    flow: Annotated[Quantity, QuantityKind("a flow of water", ("m3/h", "L/s", "kL/h", "ML/d"))] = ask(
        "Circulating flow"
    )
    hours: kinds.Hours = ask("Hours run in the year")
    drift: kinds.Percentage = ask("Drift", "The share of the flow that leaves as droplets, without evaporation.")
    dissolved_solids: Annotated[Quantity, QuantityKind("a concentration", ("mg/L", "g/L"))] = ask(
        "Dissolved solids", "In the circulating water."
    )

    def estimate(self, on: EstimateContext) -> Figure:
        drift = (self.flow.to("m3/h") * self.hours.to("h") * self.drift).named("Water lost as drift")
        return drift * self.dissolved_solids
