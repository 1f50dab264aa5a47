from typing import Annotated

from estimation.core import kinds
from estimation.core.figures import Figure, constant
from estimation.core.quantities import Quantity, QuantityKind
from estimation.site.declarations import ask
from estimation.techniques._base import EstimateContext
from estimation.techniques._physics.dust import Dust, Equation, PositivePercentage

_KG_A_HECTARE = constant("1.120851").named("(lb/acre to kg/ha)")


class Stockpile(Dust):
    """The dust that the wind lifts from a heap."""

    title = "Wind on a stockpile"
    reference = "Mojave Desert Air Quality Management District, emissions inventory guidance"
    needs = "The heap's area and silt, and how often the wind is strong."
    trust = "Rough. It suits a heap that is worked often."
    not_covered = "Building and reclaiming the heap, which is “Tipping and conveying”; metals in the dust; and PM2.5."
    rank = 57
    climate = ("rain_days",)
    main_field = "area"

    area: Annotated[Quantity, QuantityKind("an area", ("ha", "m2"))] = ask("Exposed area")
    silt: PositivePercentage = ask("Silt", "The share of the material under 75 µm.")
    windy: kinds.Percentage = ask("Time with strong wind", "The share of the time with wind over 5.4 m/s (19 km/h).")

    def estimate(self, on: EstimateContext) -> Figure:
        fit = Equation("stockpile", on)
        silt, dry_days = fit.tested("silt", self.silt, self.silt * 100), (1 - on.weather.wet_share) * 365
        pounds = fit["k"] * constant("1.7") * (silt / constant("1.5")) * (dry_days / 235) * (self.windy * 100 / 15)
        return (pounds * _KG_A_HECTARE).read_as("kg/ha").named("PM10 each day") * self.area.to("ha") * on.weather.days
