from estimation.core import kinds
from estimation.core.codes import SULFUR_DIOXIDE, Code
from estimation.core.conversions import check_share, measured_as, portion
from estimation.core.figures import Figure, constant
from estimation.core.findings import NoFigure
from estimation.core.problems import MissingAnswer
from estimation.core.units import unit
from estimation.library import Library
from estimation.site import gases
from estimation.site.declarations import ask
from estimation.techniques._base import MANUALS, EstimateContext, OfferContext, Technique
from estimation.techniques._parts import OfFuel

# The masses of the substance and of its element, where they differ.
_MASSES = {
    SULFUR_DIOXIDE: (gases.SULFUR_DIOXIDE_MASS, gases.SULFUR_MASS),
    "hydrochloric-acid": (
        constant("36.46").named("Molar mass of hydrochloric acid"),
        constant("35.45").named("Molar mass of chlorine"),
    ),
}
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
    main_field = "share"
    npi_code = Code.ENGINEERING_CALCULATION

    share: kinds.Share | None = ask(
        "Share of the element in the fuel",
        "For sulfur dioxide, the sulfur, or a gas's hydrogen sulfide in ppmv. For hydrochloric acid, the chlorine.",
        default=None,
        insist=True,
    )
    amount: kinds.AnyAmount | None = ask("Amount of fuel", "Blank means the source's one fuel.", default=None)
    rate: kinds.AnyRate | None = ask("Hourly rate", "With the hours, in place of an amount.", default=None, rare=True)
    density: kinds.Density | None = ask("Density", "Blank means that of the source's fuel.", default=None, rare=True)
    molar_mass: kinds.MolarMass | None = ask(
        "Molar mass of the substance", "Known for sulfur dioxide and hydrochloric acid.", default=None, rare=True
    )
    element_mass: kinds.MolarMass | None = ask(
        "Molar mass of the element", "Known for sulfur and chlorine.", default=None, rare=True
    )

    @classmethod
    def suits(cls, offer: OfferContext) -> bool:
        substance = offer.substance
        return offer.burns_fuel and substance.use_category in ("1", "1b") and not substance.voc

    def check(self, library: Library) -> None:
        super().check(library)
        if self.substance not in _MASSES and bool(self.molar_mass) != bool(self.element_mass):
            raise MissingAnswer(
                "element_mass" if self.molar_mass else "molar_mass", "Give both molar masses, or neither."
            )

    def check_in(self, on: EstimateContext) -> None:
        self.check_fuel(on)
        if self.share:
            check_share(self.share, self.density or (on.fuels[0].density if len(on.fuels) == 1 else None), "share")

    def estimate(self, on: EstimateContext) -> Figure:
        if (share := self.share) is None:
            raise NoFigure("the share of the element in the fuel is needed.", "share")
        if share.unit.symbol == "ppm" and self._is_of_gas(on):
            on.doubts.append(gases.which_ppm(on.about, share, on.place.at("share")))
        if self.substance == SULFUR_DIOXIDE and share.unit.is_by_volume and not self.density:
            return gases.sulfur_dioxide_in(self._gas(share, on), share)
        element = portion(self._fuel(share, on), share, self.density)
        if share.unit.symbol == "%":
            on.notes.append(_COFFEE_EQUATION)
        of_substance, of_element = _MASSES.get(self.substance, (None, None))
        of_substance, of_element = self.molar_mass or of_substance, self.element_mass or of_element
        return element * of_substance / of_element if of_substance and of_element else element

    def _is_of_gas(self, on: EstimateContext) -> bool:
        return any(burnt.is_gas for burnt in on.fuels) or (self.has_amount and self.quantity.unit.symbol == "Nm3")

    def _gas(self, share: Figure, on: EstimateContext) -> Figure:
        amount = self._fuel(share, on) if self.has_amount else on.fuels[0].gas_volume()
        if self.has_amount and not amount.unit.measure.endswith("volume"):
            raise NoFigure("a share by volume needs the amount of gas as a volume.", "amount")
        return amount

    def _fuel(self, share: Figure, on: EstimateContext) -> Figure:
        """The fuel, as a mass or a volume according to what the share is of."""
        by_volume = share.unit.is_by_volume
        basis = unit("m3") if by_volume else share.unit.per or unit("kg")
        own_density = None if by_volume else self.density  # Beside a share by volume, it is the element's.
        if not self.has_amount and not own_density:
            return self.amount_as(basis, on)
        amount = self.quantity if self.has_amount else on.fuels[0].quantity
        if amount.unit.measure != basis.measure and len(on.fuels) == 1:
            burnt = on.fuels[0]
            if converted := measured_as(amount, basis.measure, own_density or burnt.density, burnt.energy_content):
                return converted.to(basis).named("Fuel analysed")
        return amount
