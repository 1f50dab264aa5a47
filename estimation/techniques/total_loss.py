from estimation.core.figures import Figure
from estimation.techniques._base import COFFEE_MANUAL, Balance, Draw, EstimateContext, OfferContext
from estimation.techniques._parts import Supply, remainder


class TotalLoss(Balance, Supply):
    """A refrigerant top-up, a fumigant or a solvent, all of which is lost."""

    title = "Total loss"
    reference = f"{COFFEE_MANUAL}, 3.1.1"
    needs = "The amount bought or topped up in the year, as of a refrigerant, a fumigant or a cleaning solvent."
    trust = "Sound for refrigerants and fumigants. It overstates if some stays in the product or the waste."
    rank = 45

    @classmethod
    def suits(cls, offer: OfferContext) -> bool:
        return offer.may_be_air and offer.substance.use_category is not None

    def check_in(self, on: EstimateContext) -> None:
        self.check_material(on)

    def estimate(self, on: EstimateContext) -> Figure:
        self.check_destination(on)
        supplied = self.supplied(on)
        return remainder([supplied], on.counted, "kg", "counts", on) if on.counted else supplied

    @property
    def draws(self) -> list[Draw]:
        return [Draw(self.material, self.part, "part")] if self.material else []
