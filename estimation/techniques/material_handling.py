from estimation.core import kinds
from estimation.core.figures import Figure, constant
from estimation.site.declarations import ask
from estimation.techniques._base import EstimateContext
from estimation.techniques._physics.dust import Dust, Equation, PositivePercentage


class MaterialHandling(Dust):
    """The dust from each drop of a loose material in the open."""

    title = "Tipping and conveying loose material"
    reference = "US EPA AP-42, 13.2.4, read second hand"
    needs = "The amount handled, its moisture, and how many times it is dropped."
    trust = "Rough. It is for coal, ore and aggregate in the open, and not for powders."
    not_covered = "Crushing and screening, metals in the dust, and PM2.5."
    rank = 56
    amounts = ("amount",)
    climate = ("wind",)
    main_field = "amount"

    amount: kinds.Mass = ask("Amount handled in the year")
    moisture: PositivePercentage = ask("Moisture")
    drops: kinds.Number = ask("Drops", "Each tip, transfer point and loading counts once.", default="1", insist=True)

    def estimate(self, on: EstimateContext) -> Figure:
        fit = Equation("material-handling", on)
        wind = fit.tested("wind", on.weather.wind, on.weather.wind.bare)
        moisture = fit.tested("moisture", self.moisture, self.moisture * 100)
        rate = fit["k"] * constant("0.0016") * (wind / constant("2.2")) ** fit["a"] / (moisture / 2) ** fit["b"]
        return rate.read_as("kg/t").named("PM10 from each drop") * self.amount.to("t") * self.drops
