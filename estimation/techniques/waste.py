from estimation.core.codes import Code
from estimation.core.figures import Figure
from estimation.techniques._base import EstimateContext, Outflow
from estimation.techniques._parts import Portion


class Waste(Outflow, Portion):
    """The substance in a waste that is sent somewhere."""

    title = "Waste records"
    needs = "The amount of waste from dockets, and the substance's share of it."
    trust = "Good if the waste is weighed and its share comes from an analysis."
    rank = 55
    npi_code = Code.MASS_BALANCE

    def estimate(self, on: EstimateContext) -> Figure:
        return self.mass
