from estimation.core import kinds
from estimation.core.codes import AIR_FUGITIVE, Code
from estimation.core.conversions import check_share, portion
from estimation.core.figures import Figure
from estimation.core.findings import Answer, answer
from estimation.library import Library
from estimation.site.declarations import ask
from estimation.site.gases import DENSEST_VAPOUR
from estimation.techniques._base import CHEMICAL_MANUAL, EstimateContext, OfferContext, Technique


class LinePurge(Technique):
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

    volume: kinds.Volume = ask("Volume of the line")
    density: kinds.Density = ask("Density of its contents", "Of the gas or vapour that is blown out.")
    count: kinds.Number = ask("Times cleared in the year")
    share: kinds.Share = ask("Share of the substance", "Blank means all of it.", default="100 %")
    liquid: bool = ask("The line is full of liquid, and all of it is lost", default=False, when_asked=True)

    @classmethod
    def suits(cls, offer: OfferContext) -> bool:
        return offer.in_materials and offer.may_be_air

    def check(self, library: Library) -> None:
        check_share(self.share, self.density, "share")

    def estimate(self, on: EstimateContext) -> Figure:
        if self.density.unit.measure == "mass/volume" and self.density.exceeds(DENSEST_VAPOUR) and not self.liquid:
            question = f"{self.density} is a liquid's density, but a purge loses only the gas in a line. What is lost?"
            liquid = answer("A whole line of liquid, each time", on.place.at("liquid"), True)
            on.ask(question, on.place.at("density"), Answer("Vapour: give its density"), liquid, may_lower=True)
        return portion(self.volume, self.share, self.density) * self.count
