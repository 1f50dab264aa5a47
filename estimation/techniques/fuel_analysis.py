from estimation.core import kinds
from estimation.core.codes import SULFUR_DIOXIDE, Code
from estimation.core.conversions import check_share, measured_as, portion
from estimation.core.figures import Figure, constant
from estimation.core.problems import MissingAnswer
from estimation.core.units import unit
from estimation.library import Library
from estimation.site.declarations import ask
from estimation.techniques._base import MANUALS, EstimateContext, OfferContext, Technique
from estimation.techniques._parts import OfFuel

SULFUR_DIOXIDE_MASS = constant(64).named("Molar mass of sulfur dioxide")
SULFUR_MASS = constant(32).named("Molar mass of sulfur")
_COFFEE_EQUATION = (
    "The share counts as a fraction. The coffee manual's Equation 1 leaves out the ÷ 100 that its example applies, "
    "and would give 100 times as much."
)


class FuelAnalysis(Technique, OfFuel):
    """All of an element in the fuel leaves as the substance, as sulfur does as sulfur dioxide."""

    title = "Fuel analysis"
    reference = f"{MANUALS}, Equation 9"
    needs = "The supplier's figure for the sulfur, metal, chlorine or fluorine in the fuel."
    trust = "Good for sulfur dioxide. It errs high for anything that partly stays in the ash."
    rank = 35
    npi_code = Code.ENGINEERING_CALCULATION

    share: kinds.Share = ask(
        "Share of the element in the fuel", "For sulfur dioxide, the sulfur.", default="100 %", insist=True
    )
    amount: kinds.AnyAmount | None = ask("Amount of fuel", "Blank means the source's one fuel.", default=None)
    rate: kinds.AnyRate | None = ask("Hourly rate", "With the hours, in place of an amount.", default=None, rare=True)
    density: kinds.Density | None = ask("Density", "Blank means that of the source's fuel.", default=None, rare=True)
    molar_mass: kinds.MolarMass | None = ask(
        "Molar mass of the substance", "For sulfur dioxide, blank means 64.", default=None, rare=True
    )
    element_mass: kinds.MolarMass | None = ask(
        "Molar mass of the element", "For sulfur dioxide, blank means 32.", default=None, rare=True
    )

    @classmethod
    def suits(cls, offer: OfferContext) -> bool:
        substance = offer.substance
        return offer.burns_fuel and substance.use_category in ("1", "1b") and not substance.voc

    def check(self, library: Library) -> None:
        super().check(library)
        if self.substance != SULFUR_DIOXIDE and bool(self.molar_mass) != bool(self.element_mass):
            raise MissingAnswer(
                "element_mass" if self.molar_mass else "molar_mass", "Give both molar masses, or neither."
            )

    def check_in(self, on: EstimateContext) -> None:
        self.check_fuel(on)
        check_share(self.share, self.density or (on.fuels[0].density if len(on.fuels) == 1 else None), "share")

    def estimate(self, on: EstimateContext) -> Figure:
        element = portion(self._fuel(on), self.share, self.density)
        if self.share.unit.symbol == "%":
            on.notes.append(_COFFEE_EQUATION)
        if self.substance == SULFUR_DIOXIDE:
            return element * (self.molar_mass or SULFUR_DIOXIDE_MASS) / (self.element_mass or SULFUR_MASS)
        return element * self.molar_mass / self.element_mass if self.molar_mass and self.element_mass else element

    def _fuel(self, on: EstimateContext) -> Figure:
        """The fuel, as a mass or a volume according to what the share is of."""
        by_volume = self.share.unit.is_by_volume
        basis = unit("m3") if by_volume else self.share.unit.per or unit("kg")
        own_density = None if by_volume else self.density  # Beside a share by volume, it is the element's.
        if not self.has_amount and not own_density:
            return self.amount_as(basis, on)
        amount = self.quantity if self.has_amount else on.fuels[0].row.quantity
        if amount.unit.measure != basis.measure and len(on.fuels) == 1:
            burnt = on.fuels[0]
            if converted := measured_as(amount, basis.measure, own_density or burnt.density, burnt.energy_content):
                return converted.to(basis).named("Fuel analysed")
        return amount
