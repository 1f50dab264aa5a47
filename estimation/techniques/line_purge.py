from estimation.core import kinds
from estimation.core.codes import AIR_FUGITIVE, NOT_EVAPORATING, Code
from estimation.core.conversions import check_share, portion
from estimation.core.figures import Figure
from estimation.core.findings import Answer, answer
from estimation.core.problems import Invalid, MissingAnswer
from estimation.library import Library
from estimation.site.declarations import ask
from estimation.site.gases import DENSEST_VAPOUR
from estimation.site.mixtures import Mixture
from estimation.techniques._base import CHEMICAL_MANUAL, EstimateContext, OfferContext
from estimation.techniques._physics.vapour import OfVapour, Results, Vapour, kelvin_of, split


class LinePurge(OfVapour):
    """The gas in a line, lost each time that it is cleared."""

    title = "Line purging"
    reference = f"{CHEMICAL_MANUAL}, 3.7.2"
    needs = "The volume of the line, the density of what it holds, and how often it is cleared."
    trust = "Errs high, since it takes the whole of the line as lost each time."
    rank = 70
    amounts = ("count",)
    npi_code = Code.ENGINEERING_CALCULATION
    default_to = AIR_FUGITIVE
    adds_by_default = True
    own_fields = ("share",)

    volume: kinds.Volume = ask("Volume of the line")
    density: kinds.Density | None = ask(
        "Density of its contents", "Of the gas or vapour that is blown out.", default=None
    )
    temperature: kinds.Temperature | None = ask(
        "Temperature of the line", "With a liquid material, in place of a density.", default=None
    )
    count: kinds.Number = ask("Times cleared in the year")
    share: kinds.Share = ask(
        "Share of the substance", "Blank means all of it.", default="100 %", replaced_by="material"
    )
    liquid: bool = ask("The line is full of liquid, and all of it is lost", default=False, when_asked=True)

    @classmethod
    def suits(cls, offer: OfferContext) -> bool:
        return offer.in_materials and offer.may_be_air and offer.substance.code not in NOT_EVAPORATING

    def check(self, library: Library) -> None:
        super().check(library)
        if self.temperature and (self.density or not self.material):
            raise Invalid("temperature", "This gives the vapour of a material, in place of a density.")
        if not (self.density or self.temperature):
            raise MissingAnswer("temperature" if self.material else "density", "This is needed.")
        check_share(self.share, self.density, "share")

    def of_mixture(self, mixture: Mixture, on: EstimateContext) -> Results:
        """A liquid leaves its vapour in the line. With a density, the line holds the material itself, as a gas."""
        if self.temperature:
            vapour = Vapour(mixture, kelvin_of(self.temperature), on, "temperature")
            density, shares = vapour.density(vapour.kelvin), vapour.shares
            lost = self.volume.to("m3") * density
        else:
            lost, shares = portion(self.volume, self.share, self._gas_density(on)), mixture.liquid_shares
        return split(on, ((lost * self.count).to("kg").named("Gas purged"), shares))

    def estimate(self, on: EstimateContext) -> Figure:
        return portion(self.volume, self.share, self._gas_density(on)) * self.count

    def _gas_density(self, on: EstimateContext) -> Figure:
        assert self.density is not None
        if self.density.unit.measure == "mass/volume" and self.density.exceeds(DENSEST_VAPOUR) and not self.liquid:
            question = f"{self.density} is a liquid's density, but a purge loses only the gas in a line. What is lost?"
            liquid = answer("A whole line of liquid, each time", on.place.at("liquid"), True)
            vapour = Answer("Vapour: give its density")
            on.ask(question, on.place.at("density"), vapour, liquid, may_lower=self.substances(on))
        return self.density
