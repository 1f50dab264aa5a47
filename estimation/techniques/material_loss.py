from estimation.core import kinds
from estimation.core.figures import Figure
from estimation.site.declarations import ask
from estimation.techniques._base import Draw, EstimateContext
from estimation.techniques._makeup import OfMaterials, ask_part
from estimation.techniques._parts import remainder
from estimation.techniques.total_loss import TotalLoss


class MaterialLoss(OfMaterials):
    """A cleaning solvent, a fumigant or a refrigerant, every substance of which is lost."""

    title = "Total loss of a material"
    reference = TotalLoss.reference
    needs = "Only the material, such as a cleaning solvent, a fumigant or a refrigerant."
    trust = TotalLoss.trust
    rank = 44

    material: kinds.Text = ask("Material")
    part: kinds.Percentage | None = ask_part()

    def estimate(self, on: EstimateContext) -> Figure:
        self.check_destination(on)
        return remainder(self.supplies(on), on.counted, "kg", "counts", on)

    @property
    def draws(self) -> list[Draw]:
        return [Draw(self.material, self.part, "part")]
