from estimation.codes import AIR, Code
from estimation.figures import Figure
from estimation.techniques._base import Occasion, Setting, Technique
from estimation.techniques._parts import Portion


class Waste(Technique, Portion):
    """The substance in a waste that is sent somewhere."""

    title = "Waste records"
    needs = "The amount of waste from dockets, and the substance's share of it."
    trust = "Good if the waste is weighed and its share comes from an analysis."
    rank = 55
    npi_code = Code.MASS_BALANCE
    default_to = None

    @classmethod
    def suits(cls, occasion: Occasion) -> bool:
        return occasion.to not in AIR

    @classmethod
    def can_go(cls, to: str) -> bool:
        return to not in AIR

    def estimate(self, on: Setting) -> Figure:
        return self.mass
