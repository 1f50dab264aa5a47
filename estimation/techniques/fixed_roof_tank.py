from functools import cached_property
from typing import Annotated, NamedTuple

from estimation.core import display
from estimation.core.figures import Figure
from estimation.core.problems import Invalid, MissingAnswer
from estimation.core.quantities import Quantity, QuantityKind
from estimation.library import Library
from estimation.site.declarations import Codes, ask
from estimation.techniques._base import EstimateContext
from estimation.techniques._physics.tanks import FEET, PI, Size, Tank, n
from estimation.techniques._physics.vapour import Results, Vapour, kelvin_of, mixture_of, split

_SHAPES = {"vertical": "Vertical", "horizontal": "Horizontal"}
_ROOFS = {"cone": "Cone", "dome": "Dome", "flat": "Flat"}
_ONLY_VERTICAL = ("height", "liquid_height", "roof_height")
_VENT = "0.2068 kPa"  # AP-42's 0.03 psi.
_PSIA = n("6.894757").named("(kPa to psia)")
_ROUNDING = n("1.01")
VentSetting = Annotated[Quantity, QuantityKind("a pressure", ("kPa", "Pa", "mbar"))]


class _Temperatures(NamedTuple):
    surface: Figure
    vapour: Figure
    daily_range: Figure


class FixedRoofTank(Tank):
    """Vapour is breathed out as the day warms the tank, and pushed out as it is filled."""

    title = "Fixed-roof tank"
    needs = "The tank's size and colour, what it holds, and how much went through it."
    trust = "The usual method for a vented tank of a liquid that does not boil."
    not_covered = "Cleaning, crude oil and pressure vessels. The working loss takes no credit for a vent's setting."
    rank = 50

    shape: Annotated[str, Codes.fixed("shape", _SHAPES)] = ask("Shape")
    diameter: Size = ask("Diameter")
    height: Size | None = ask("Height of the shell", "For a vertical tank.", default=None)
    length: Size | None = ask("Length", "For a horizontal tank, with its ends.", default=None)
    working_volume: Annotated[Quantity, QuantityKind("a volume", ("kL", "m3", "L", "ML"), zero=False)] = ask(
        "Working volume", "Between its lowest and highest levels."
    )
    liquid_height: Annotated[Quantity, QuantityKind("a length", ("m", "mm"), usual="m")] | None = ask(
        "Mean height of the liquid", "For a vertical tank. Blank means half full.", default=None, rare=True
    )
    roof_shape: Annotated[str, Codes.fixed("shape of roof", _ROOFS)] = ask("Roof", default="cone", rare=True)
    roof_height: Size | None = ask(
        "Height of the roof", "Above the shell. Blank means a cone that rises 1 in 16.", default=None, rare=True
    )
    vent_pressure: VentSetting = ask("Vent's pressure setting", "0 for an open vent.", default=_VENT, rare=True)
    vent_vacuum: VentSetting = ask("Vent's vacuum setting", "Without a minus sign.", default=_VENT, rare=True)
    insulated: bool = ask("Its shell and roof are insulated", default=False, rare=True)
    temperature_range: Annotated[
        Quantity, QuantityKind("a number, in °C", implied=("degC", "°C", "C", "K"), most=100)
    ] = ask("Daily range of the liquid's temperature", "In °C, for an insulated tank.", default="0", rare=True)
    buried: bool = ask("It is underground", "It then has no standing loss.", default=False, rare=True)

    def check(self, library: Library) -> None:
        super().check(library)
        if not (self.paint or self.buried):
            raise MissingAnswer("paint", "This is needed for a tank above ground.")
        needed, others = ("height", ("length",)) if self.shape == "vertical" else ("length", _ONLY_VERTICAL)
        if not getattr(self, needed):
            raise MissingAnswer(needed, f"A {self.shape} tank needs its {needed}.")
        if other := next((field for field in others if getattr(self, field)), None):
            raise Invalid(other, f"A {self.shape} tank has no use for this. Clear it, or change the shape.")
        if self.liquid_height and self.height and self.liquid_height.exceeds(self.height):
            raise Invalid("liquid_height", f"This is higher than the tank, which is {self.height}.")
        if self.working_volume.exceeds(self._shell * _ROUNDING):
            shell = display.summary(self._shell.value, "kL")
            raise Invalid("working_volume", f"This is more than the shell holds, which is {shell}.")
        if self.roof_shape == "dome" and self.height and not self.roof_height:
            raise MissingAnswer("roof_height", "A dome needs its height.")
        if self.roof_shape == "flat" and self.roof_height:
            raise Invalid("roof_height", "A flat roof has no height. Clear it, or change the roof.")
        if self.temperature_range.value and not self.insulated:
            raise Invalid("temperature_range", "This is only for an insulated tank.")

    @cached_property
    def _diameter(self) -> Figure:
        return self.diameter.to("m").bare

    @cached_property
    def _extent(self) -> Figure:
        """Its height or its length."""
        extent = self.height or self.length
        assert extent is not None
        return extent.to("m").bare

    @property
    def _shell(self) -> Figure:
        return (PI * self._diameter**2 / 4 * self._extent).read_as("m3")

    @property
    def capacity(self) -> Figure:
        return self.working_volume

    def results(self, on: EstimateContext) -> Results:
        if self._shell.exceeds(self.working_volume * 10):
            shell = display.summary(self._shell.value, "kL")
            message = f"its working volume is under a tenth of the {shell} that its shell holds. Is a unit wrong?"
            on.notice("implausible", message, "working_volume", self.working_volume)
        mixture, temperatures = mixture_of(self.material, on), self._temperatures(on)
        vapour = self.vapour(mixture, temperatures.surface, on)
        density = vapour.density(temperatures.vapour)

        throughput = self.volume_through(mixture)
        turnovers = (throughput / self.working_volume.to("m3") * 365 / on.weather.days).named("Turnovers a year, N")
        counted = turnovers.at_least(36)
        saturation = ((counted + 180) / (counted * 6)).named("Turnover factor, KN")
        working = (throughput * density * saturation).named("Working loss")
        standing = [] if self.buried else [self._standing_loss(vapour, density, temperatures, on)]
        return split(on, *((loss, vapour.shares) for loss in (*standing, working)))

    def _temperatures(self, on: EstimateContext) -> _Temperatures:
        if self.buried and not self.paint:
            ground = kelvin_of(self.liquid_temperature) if self.liquid_temperature else on.weather.temperature
            return _Temperatures(ground, ground, n("0").read_as("K"))
        roof, shell = self.absorptances(on)
        bulk = self.bulk_temperature(on, n("0.003") * shell)
        if self.insulated:
            return _Temperatures(bulk, bulk, self.temperature_range.read_as("K"))
        air, swing, sun = on.weather.temperature, on.weather.temperature_range, on.weather.sunlight
        if self.shape == "horizontal":
            surface = n("0.4") * air + n("0.6") * bulk + n("0.005") * shell * sun
            vapour = n("0.7") * air + n("0.3") * bulk + n("0.009") * shell * sun
            daily_range = n("0.7") * swing + n("0.02") * shell * sun
        else:
            h = (self._extent / self._diameter).named("Height over diameter, h")
            walls = (n("2.2") * h + n("1.9")).named("Heat transfer term")
            warming = ((n("0.021") * roof + n("0.013") * h * shell) * sun).named("Warming by the sun")
            k = n("0.4") / walls
            surface = (n("0.5") - k) * air + (n("0.5") + k) * bulk + warming / (walls * 2)
            vapour = ((n("2.2") * h + n("1.1")) * air + n("0.8") * bulk + warming) / walls
            daily_range = (1 - n("0.8") / walls) * swing + warming * 2 / walls
        return _Temperatures(
            surface.named("Temperature of the liquid's surface, TLA"),
            vapour.named("Temperature of the vapour, TV"),
            daily_range.named("Daily range of the vapour's temperature, dTV"),
        )

    def _standing_loss(self, vapour: Vapour, density: Figure, at: _Temperatures, on: EstimateContext) -> Figure:
        diameter, pressure = self._diameter, vapour.pressure
        area = PI * diameter**2 / 4 if self.shape == "vertical" else self._extent * diameter
        outage = self._outage().read_as("m").named("Height of the vapour space, HVO")
        saturation = (n("1") / (1 + n("0.053") * pressure.bare / _PSIA * outage.bare * FEET)).named(
            "Saturation factor, KS"
        )
        warmest = (at.surface + at.daily_range / 4).named("Warmest temperature of the surface")
        coolest = (at.surface - at.daily_range / 4).named("Coolest temperature of the surface")
        highest = vapour.pressure_at(warmest).named("Vapour pressure at the warmest")
        lowest = vapour.pressure_at(coolest).named("Vapour pressure at the coolest")
        swing = highest - lowest - self.vent_pressure - self.vent_vacuum
        expansion = at.daily_range / at.surface + swing / (on.weather.pressure - pressure)
        expansion = expansion.at_least(0).at_most(1).named("Expansion factor, KE")
        return (on.weather.days * area * outage * density * expansion * saturation).read_as("kg").named("Standing loss")

    def _outage(self) -> Figure:
        """The height of a flat-topped space with the same volume as the vapour's."""
        if self.shape == "horizontal":
            return PI * self._diameter / 8
        shell = self._extent - self.liquid_height.to("m").bare if self.liquid_height else self._extent / 2
        if self.roof_shape == "flat":
            return shell
        radius = self._diameter / 2
        roof = self.roof_height.to("m").bare if self.roof_height else n("0.0625") * radius
        return shell + (roof / 3 if self.roof_shape == "cone" else roof * (n("0.5") + (roof / radius) ** 2 / 6))
