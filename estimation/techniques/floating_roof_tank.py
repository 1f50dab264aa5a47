from typing import Annotated

from estimation.core import kinds
from estimation.core.figures import Figure, total
from estimation.core.quantities import Quantity, QuantityKind
from estimation.library.tables.plant import DeckFitting, RimSeal
from estimation.site.declarations import Codes, Declared, ask
from estimation.site.mixtures import Mixture
from estimation.techniques._base import EstimateContext
from estimation.techniques._physics.tanks import FEET, PI, POUNDS, Paint, Size, Tank, n
from estimation.techniques._physics.vapour import Results, mixture_of, split

_ROOFS = {
    "internal": "Internal, under a fixed roof",
    "pontoon": "External, with pontoons",
    "double-deck": "External, with a double deck",
}
_DECKS = {"welded": "Welded", "bolted": "Bolted"}
_MPH = n("2.236936").named("(m/s to mph)")
_BARRELS = n("6.289811").named("(m³ to barrels)")
_POUNDS_A_GALLON = n("119.8264").named("(kg/m³ to lb/gal)")
Seal = Annotated[str, Codes("rim seal", lambda library: library.table(RimSeal).names)]


class Fitting(Declared):
    fitting: Annotated[str, Codes("deck fitting", lambda library: library.table(DeckFitting).names)] = ask("Kind")
    count: kinds.Number = ask("How many")


class FloatingRoofTank(Tank):
    """Vapour passes the roof's seal and fittings, and liquid clings to the shell as the roof falls."""

    title = "Floating-roof tank"
    needs = "The tank's size and colour, its rim seal, a count of its roof's fittings, and its throughput."
    trust = "The usual method. It rests mostly on the seal and the fittings, so take them from the tank's drawings."
    not_covered = "Roof landings, cleaning and crude oil. No typical set of fittings is assumed."
    rank = 51
    climate = (*Tank.climate, "wind")

    paint: Paint = ask("Colour of the shell")
    roof: Annotated[str, Codes.fixed("floating roof", _ROOFS)] = ask("Floating roof")
    diameter: Size = ask("Diameter")
    height: Size = ask("Height of the shell")
    seal: Seal = ask("Rim seal")
    fittings: kinds.Rows[Fitting] = ask("Fitting", position=1)
    deck: Annotated[str, Codes.fixed("deck", _DECKS)] = ask("Seams of the deck", default="welded", rare=True)
    columns: kinds.Number = ask("Columns that hold up a fixed roof", default="0", rare=True)
    clingage: Annotated[Quantity, QuantityKind("a number", most=1)] = ask(
        "Clingage", "In barrels on 1,000 ft²: 0.0015 for light rust, and 0.0075 for dense.", default="0.0015", rare=True
    )

    @property
    def capacity(self) -> Figure:
        return (PI * self.diameter.to("m").bare ** 2 / 4 * self.height.to("m").bare).read_as("m3")

    def results(self, on: EstimateContext) -> Results:
        mixture = mixture_of(self.material, on)
        vapour = self.vapour(mixture, self._surface_temperature(on), on)
        ratio = (vapour.pressure / on.weather.pressure).named("Vapour pressure over the air's")
        function = (ratio / (1 + (1 - ratio) ** n("0.5")) ** 2).named("Vapour pressure function, P*")
        standing = function * vapour.molar_mass * total(self._loss_factors(on), "kmol") * on.weather.days / 365
        withdrawal = self._withdrawal(mixture).named("Withdrawal loss")
        return split(on, (standing.named("Standing loss"), vapour.shares), (withdrawal, mixture.liquid_shares))

    def _surface_temperature(self, on: EstimateContext) -> Figure:
        (roof, shell), air, sun = self.absorptances(on), on.weather.temperature, on.weather.sunlight
        h = (self.height.to("m") / self.diameter.to("m")).named("Height over diameter, h")
        if self.roof == "internal":
            bulk = self.bulk_temperature(on, n("0.003") * shell)
            mixed = (n("2.86") * h + n("1.43")) * air + (n("3.52") * h + n("3.79")) * bulk
            surface = (mixed + (n("0.027") * roof + n("0.017") * h * shell) * sun) / (n("6.38") * h + n("5.22"))
        elif self.roof == "pontoon":
            bulk = self.bulk_temperature(on, (n("0.71") * roof + n("0.485") * h * shell) / (h * 170 + 57))
            surface = n("0.7") * air + n("0.3") * bulk + n("0.008") * roof * sun
        else:
            bulk = self.bulk_temperature(on, (n("0.39") * roof + n("0.485") * h * shell) / (h * 170 + 45))
            surface = n("0.3") * air + n("0.7") * bulk + n("0.009") * roof * sun
        return surface.named("Temperature of the liquid's surface, TLA")

    def _loss_factors(self, on: EstimateContext) -> list[Figure]:
        """For a year: those of the rim seal, the fittings and any bolted seams."""
        feet = self.diameter.to("m").bare * FEET
        wind = on.weather.wind.bare * _MPH if self.roof != "internal" else None
        fittings = (
            row.count * _factor(on.library.table(DeckFitting)[row.fitting], wind and n("0.7") * wind)
            for row in self.fittings
        )
        factors = {
            "rim seal": _factor(on.library.table(RimSeal)[self.seal], wind) * feet,
            "fittings": total(fittings, ""),
        }
        if self.deck == "bolted":
            factors["deck's seams"] = n("0.14") * n("0.2") * feet**2
        return [(lb * POUNDS).read_as("kmol").named(f"Loss factor of the {what}") for what, lb in factors.items()]

    def _withdrawal(self, mixture: Mixture) -> Figure:
        feet, barrels = self.diameter.to("m").bare * FEET, self.volume_through(mixture).bare * _BARRELS
        clinging = n("0.943") * barrels * self.clingage * mixture.needed_density().bare / _POUNDS_A_GALLON / feet
        return (clinging * (1 + self.columns / feet) * POUNDS).read_as("kg")


def _factor(row: RimSeal | DeckFitting, wind: Figure | None) -> Figure:
    still = row.still.named(row.name, row.citation)
    if not (wind and wind.value and row.windy.value):
        return still
    return still + row.windy.named("Its loss by wind") * wind ** row.exponent.named("Its exponent")
