from estimation.core import kinds
from estimation.core.figures import Figure, total
from estimation.core.problems import Invalid, MissingAnswer
from estimation.library import Library
from estimation.site.declarations import Declared, Destination, ask
from estimation.techniques._base import Draw, EstimateContext
from estimation.techniques._makeup import PRODUCT, Analysed, Analysis, OfMaterials, ask_part
from estimation.techniques._parts import remainder
from estimation.techniques.mass_balance import MassBalance


class Input(Declared):
    material: kinds.Text = ask("Material")
    part: kinds.Percentage | None = ask_part()


class MaterialBalance(OfMaterials, Analysis):
    """For each substance in some materials: what went in, less what is in the product, consumed or counted."""

    title = "Balance of materials"
    reference = MassBalance.reference
    needs = "The materials that went in, and the part that stays in the product, or the product's amount and make-up."
    trust = MassBalance.trust
    rank = 39
    amounts = ("product",)

    inputs: kinds.Rows[Input] = ask("Input")
    in_product: kinds.Percentage | None = ask(
        "Part that stays in the product", "The same for every substance. Or give the product's make-up.", default=None
    )
    consumed: kinds.Percentage | None = ask("Part that is consumed in the process", default=None)
    product: kinds.Amount | None = ask("Amount of product made", "With its make-up, below.", default=None)
    density: kinds.Density | None = ask("Density of the product", "Needed if the amount is a volume.", default=None)
    analysis: list[Analysed] = ask("Substance in the product", default=[])
    counts: list[kinds.Text] = ask(
        "Wastes and other estimates that are among its outputs",
        "Each is taken out before the remainder.",
        default=[],
        names_rows=True,
        offers="outputs",
    )
    to: Destination | None = ask("Where the remainder goes", default=None, offers="destinations", position=1)

    def check(self, library: Library) -> None:
        super().check(library)
        if self.in_product and (self.product or self.analysis):
            raise Invalid("in_product", "Give this part, or the product's amount and make-up, but not both.")
        if self.analysis and not self.product:
            raise MissingAnswer("product", "The product's make-up needs its amount.")
        if self.product and not self.analysis:
            raise MissingAnswer("analysis", "The product's amount needs its make-up.")

    def kept(self, on: EstimateContext, went_in: Figure) -> dict[str, Figure]:
        """What is not reported of the substance, by its fate as a mass balance names it."""
        kept = {}
        if self.in_product:
            kept[PRODUCT] = (went_in * self.in_product).named("Output: into the product")
        elif self.product and on.code in self.analysed(on.library):
            kept[PRODUCT] = self.analysed_in(self.product, on).named("Output: into the product")
        if self.consumed:
            kept["consumed"] = (went_in * self.consumed).named("Output: consumed in the process")
        return kept

    def estimate(self, on: EstimateContext) -> Figure:
        self.check_destination(on)
        went_in = total(self.supplies(on))
        went_in = went_in if went_in.name else went_in.named("All that went in")
        return remainder([went_in], [*self.kept(on, went_in).values(), *on.counted], "kg", "inputs", on)

    @property
    def draws(self) -> list[Draw]:
        return [Draw(row.material, row.part, f"inputs.{n}.part") for n, row in enumerate(self.inputs or ())]
