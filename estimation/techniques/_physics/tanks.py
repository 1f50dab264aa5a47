"""What fixed and floating roofs share. Temperatures are in kelvin, where AP-42's equations hold as they do in °R."""

from typing import Annotated, ClassVar

from pydantic import AfterValidator

from estimation.core import kinds
from estimation.core.codes import TOTAL_VOC
from estimation.core.figures import Figure, constant
from estimation.core.problems import Invalid, MissingAnswer
from estimation.core.quantities import Quantity, QuantityKind
from estimation.library import Library
from estimation.library.tables.plant import TankPaint
from estimation.site.declarations import Codes, ask
from estimation.site.mixtures import Mixture
from estimation.techniques._base import EstimateContext
from estimation.techniques._physics.vapour import LiquidAmount, OfMixture, Vapour, kelvin_of

AP42_TANKS = "US EPA AP-42, 7.1, read second hand"
PI = constant("3.141593")
FEET = constant("3.28084").named("(m to ft)")
POUNDS = constant("0.45359237").named("(lb to kg)")
_LARGEST = constant(200, "m")
_LIKE_WATER = constant(1000, "kg/m3").named("Density, taken as water's")
_CONDITIONS = {"new": "New", "average": "Average", "aged": "Aged"}


def _of_a_tank(length: Quantity) -> Quantity:
    if length.exceeds(_LARGEST):
        raise ValueError(f"“{length.text}” is larger than any tank. Is it in mm?")
    return length


Size = Annotated[Quantity, QuantityKind("a length", ("m", "mm"), usual="m", zero=False), AfterValidator(_of_a_tank)]
Paint = Annotated[str, Codes("paint", lambda library: library.table(TankPaint).names)]


def n(number: str) -> Figure:
    """One of an equation's own numbers."""
    return constant(number)


class Tank(OfMixture):
    reference = AP42_TANKS
    amounts = ("throughput",)
    climate: ClassVar[tuple[str, ...]] = ("max_temperature", "min_temperature", "insolation")
    main_field = "throughput"

    throughput: LiquidAmount | None = ask("Throughput", "All that was put into it in the year.", default=None)
    all_used: bool = ask("All of the material went through it", "In place of a throughput.", default=False)
    paint: Paint | None = ask("Colour of the shell", "Needed unless it is underground.", default=None)
    roof_paint: Paint | None = ask("Colour of the roof", default=None, rare=True, blank="The same as the shell")
    paint_condition: Annotated[str, Codes.fixed("condition", _CONDITIONS)] = ask(
        "Condition of the paint", default="average", rare=True
    )
    liquid_temperature: kinds.Temperature | None = ask(
        "Mean temperature of the liquid", "If it is measured. Blank takes it from the climate.", default=None, rare=True
    )

    def check(self, library: Library) -> None:
        if self.throughput and self.all_used:
            raise Invalid(
                "throughput", "Give a throughput, or say that all of the material went through, but not both."
            )
        if not (self.throughput or self.all_used):
            raise MissingAnswer("throughput", "This is needed, unless all of the material went through it.")

    def volume_through(self, mixture: Mixture) -> Figure:
        volume = mixture.volume_of(self.throughput or mixture.material.used)
        return volume if volume.name else volume.named("Volume put through")

    @property
    def capacity(self) -> Figure:
        raise NotImplementedError

    def voc_capacity(self, on: EstimateContext) -> Figure | None:
        mixture = on.mixture(self.material)
        share = mixture.liquid_shares.get(TOTAL_VOC)
        return self.capacity.to("m3") * (mixture.density or _LIKE_WATER) * share if share else None

    def vapour(self, mixture: Mixture, surface: Figure, on: EstimateContext) -> Vapour:
        """A heated liquid may boil in its bulk, though its surface is worked out to be cooler."""
        vapour = Vapour(mixture, surface, on, "liquid_temperature" if self.liquid_temperature else "")
        if self.liquid_temperature:
            bulk = kelvin_of(self.liquid_temperature)
            vapour.check_not_boiling(bulk, vapour.pressure_at(bulk))
        return vapour

    def absorptances(self, on: EstimateContext) -> tuple[Figure, Figure]:
        """Those of the roof and the shell."""
        assert self.paint is not None
        roof, shell = (on.library.table(TankPaint)[code] for code in (self.roof_paint or self.paint, self.paint))
        return (
            getattr(roof, self.paint_condition).named("Absorptance of the roof, aR", roof.citation),
            getattr(shell, self.paint_condition).named("Absorptance of the shell, aS", shell.citation),
        )

    def bulk_temperature(self, on: EstimateContext, warming: Figure) -> Figure:
        """As measured, or else the air's, raised by `warming` times the solar term."""
        if self.liquid_temperature:
            return kelvin_of(self.liquid_temperature)
        return (on.weather.temperature + warming * on.weather.sunlight).named("Bulk temperature of the liquid, TB")
