from estimation.core.codes import AIR_FUGITIVE, Code
from estimation.core.figures import Figure
from estimation.techniques._base import COFFEE_MANUAL, EstimateContext, OfferContext, Technique
from estimation.techniques._parts import Supply


class TotalLoss(Technique, Supply):
    """A refrigerant top-up, a fumigant or a solvent, all of which is lost."""

    title = "All of it is lost"
    reference = f"{COFFEE_MANUAL}, 3.1.1"
    needs = "The amount bought or topped up in the year."
    trust = "Sound for refrigerants and fumigants. It overstates if some stays in the product or the waste."
    rank = 45
    npi_code = Code.MASS_BALANCE
    default_to = AIR_FUGITIVE

    @classmethod
    def suits(cls, offer: OfferContext) -> bool:
        return offer.may_be_air and offer.substance.use_category is not None

    def check_in(self, on: EstimateContext) -> None:
        self.check_material(on)

    def estimate(self, on: EstimateContext) -> Figure:
        return self.supplied(on)

    @property
    def accounts_for_all(self) -> bool:
        return True
