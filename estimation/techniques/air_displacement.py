from estimation.core import kinds
from estimation.core.codes import TOTAL_VOC, Code
from estimation.core.figures import Citation, Figure, constant, total
from estimation.core.findings import Answer, NoFigure, answer
from estimation.site.declarations import ask
from estimation.site.mixtures import Mixture
from estimation.techniques._base import CHEMICAL_MANUAL, EstimateContext, OfferContext
from estimation.techniques._physics.vapour import (
    GAS_CONSTANT,
    MOST_EXTRAPOLATED,
    OfVapour,
    Results,
    Vapour,
    kelvin_of,
    split,
)

_PURE = constant("0.95", "%")
_FIT = "The library's vapour pressure fit. Those that were shipped are from Poling et al. and Landolt-Börnstein"


class AirDisplacement(OfVapour):
    """The vapour that is pushed out of a vessel as it is filled."""

    title = "Vapour displaced by filling"
    reference = f"{CHEMICAL_MANUAL}, 3.3.2"
    needs = "The volume of liquid charged in the year, and its temperature."
    trust = "Errs high, since it takes the displaced air as saturated. It may not suit reaction products."
    rank = 65
    amounts = ("volume",)
    npi_code = Code.ENGINEERING_CALCULATION
    adds_by_default = True
    own_fields = ("vapour_pressure", "mole_fraction", "molar_mass")

    volume: kinds.Volume = ask("Volume filled in the year")
    temperature: kinds.Temperature = ask("Temperature of the liquid")
    vapour_pressure: kinds.Pressure | None = ask(
        "Vapour pressure",
        "At that temperature. Blank uses the library's, if it has one.",
        default=None,
        replaced_by="material",
    )
    mole_fraction: kinds.Proportion = ask(
        "Mole fraction in the liquid", "For a pure liquid, 1.", default="1", replaced_by="material"
    )
    saturation: kinds.Number = ask("Saturation factor", default="1", rare=True)
    molar_mass: kinds.MolarMass | None = ask(
        "Molar mass", "Blank uses the library's.", default=None, rare=True, replaced_by="material"
    )

    @classmethod
    def suits(cls, offer: OfferContext) -> bool:
        volatile = offer.substance.voc or offer.substance.code == TOTAL_VOC
        return volatile and offer.in_materials and offer.may_be_air

    def of_mixture(self, mixture: Mixture, on: EstimateContext) -> Results:
        vapour = Vapour(mixture, kelvin_of(self.temperature), on, "temperature")
        loss = self.saturation * vapour.density(vapour.kelvin) * self.volume.to("m3")
        return split(on, (loss.named("Vapour displaced"), vapour.shares))

    def estimate(self, on: EstimateContext) -> Figure:
        if "mole_fraction" not in self.model_fields_set and _is_only_in_blends(on):
            place = on.place.at("mole_fraction")
            question = "the materials hold it only in blends. What is its mole fraction in the liquid?"
            answers = answer("The liquid is pure", place, "1"), Answer("Its mole fraction in the blend")
            on.ask(question, place, *answers, may_lower=[on.code])
        temperature = kinds.kelvin(self.temperature).named("Temperature in kelvin")
        pressure = (self.vapour_pressure or self._fitted_pressure(temperature, on)).to("kPa")
        if self.vapour_pressure and (pressure * self.mole_fraction).exceeds(on.weather.pressure):
            message = f"at {self.vapour_pressure}, the liquid would boil. Is that in Pa?"
            on.notice("implausible", message, "vapour_pressure", self.vapour_pressure)
        vapour = self.saturation * self.mole_fraction * pressure * on.molar_mass(self.molar_mass) * self.volume.to("m3")
        return vapour / (GAS_CONSTANT * temperature)

    def _fitted_pressure(self, temperature: Figure, on: EstimateContext) -> Figure:
        fit = on.library.vapour_pressures.get(self.substance)
        if fit is None or (temperature.bare + fit.c).value <= 0:
            raise NoFigure("the vapour pressure is needed, since the library has none for it.", "vapour_pressure")
        exponent = fit.a.named("a") - fit.b.named("b") / (temperature.bare + fit.c.named("c"))
        citation = Citation(_FIT, row=("vapour-pressure", fit.identity))
        beyond = max(fit.min_k.value - temperature.value, temperature.value - fit.max_k.value)
        holds = f"the vapour pressure fit holds from {fit.min_k} to {fit.max_k} K"
        if beyond > MOST_EXTRAPOLATED:
            message = f"{holds}, and is used at {temperature}."
            on.notice("outside-tested-range", message, "temperature", temperature, self.volume.to("m3"))
        note = f"Extrapolated, since {holds}." if beyond > 0 else ""
        return (constant(10) ** exponent).read_as("Pa").named("Vapour pressure", citation, note)


def _is_only_in_blends(on: EstimateContext) -> bool:
    held = [rows for material in on.materials.values() if (rows := material.rows_of(on.code, on.library))]
    fractions = ([row.substance_share for row in rows if row.share.unit.measure != "mass/volume"] for rows in held)
    return bool(held) and not any(total(shares, "%").reaches(_PURE) for shares in fractions)
