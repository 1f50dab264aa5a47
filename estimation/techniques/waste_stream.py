from estimation.core import kinds
from estimation.core.codes import Code
from estimation.core.figures import Figure
from estimation.site.declarations import ask
from estimation.techniques._base import EstimateContext, Outflow
from estimation.techniques._makeup import Makeup


class WasteStream(Makeup, Outflow):
    """Every substance in a waste that is sent somewhere."""

    title = "Waste stream"
    needs = "The amount of waste from dockets, and its analysis or the material that it is made of."
    trust = "Good if the waste is weighed and analysed."
    rank = 54
    npi_code = Code.MASS_BALANCE

    amount: kinds.Amount | None = ask("Amount of waste", "For the whole period.", default=None)

    def estimate(self, on: EstimateContext) -> Figure:
        return self.substance_in(self.quantity, on)
