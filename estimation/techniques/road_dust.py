from typing import Annotated

from estimation.core.figures import Figure, constant
from estimation.core.problems import Invalid, MissingAnswer
from estimation.core.quantities import Quantity, QuantityKind
from estimation.library import Library
from estimation.site.declarations import Codes, ask
from estimation.techniques._base import EstimateContext
from estimation.techniques._physics.dust import Dust, Equation, PositivePercentage

_SURFACES = {"unsealed": "Unsealed", "sealed": "Sealed"}
_SHORT_TONS = constant("0.90718474").named("(t to short tons)")
_GRAMS_A_KM = constant("281.9").named("(lb/mile to g/km)")
SiltLoading = Annotated[Quantity, QuantityKind("a mass on each area", ("g/m2",), usual="g/m2", zero=False)]


class RoadDust(Dust):
    """The dust that vehicles raise from a road or a yard."""

    title = "Road dust"
    reference = "US EPA AP-42, 13.2.1 and 13.2.2, read second hand"
    needs = "The distance driven on the site, the vehicles' mean mass, and the silt on the surface."
    trust = "Rough, and only as good as its silt, which a sieve test gives."
    not_covered = "Exhaust, metals in the dust, and PM2.5. Watering is a control on the source."
    rank = 55
    amounts = ("distance",)
    climate = ("rain_days",)
    main_field = "distance"

    surface: Annotated[str, Codes.fixed("surface", _SURFACES)] = ask("Surface")
    distance: Annotated[Quantity, QuantityKind("a distance", ("km", "m"), usual="km")] = ask(
        "Distance driven in the year", "By all vehicles together, within the site."
    )
    vehicle_mass: Annotated[Quantity, QuantityKind("a mass", ("t", "kg"), zero=False)] = ask(
        "Mean mass of a vehicle", "Over all that distance, loaded and empty."
    )
    silt: PositivePercentage | None = ask("Silt", "If unsealed: the share of the surface under 75 µm.", default=None)
    silt_loading: SiltLoading | None = ask("Silt loading", "If sealed: the loose dust under 75 µm.", default=None)
    allow_for_rain: bool = ask("Count no dust from an unsealed road on days of rain", default=False, rare=True)

    def check(self, library: Library) -> None:
        needed, other = ("silt", "silt_loading") if self.surface == "unsealed" else ("silt_loading", "silt")
        if not getattr(self, needed):
            raise MissingAnswer(needed, f"This is needed when the road is {self.surface}.")
        if getattr(self, other):
            raise Invalid(other, f"This has no use when the road is {self.surface}. Clear it, or change the surface.")

    def estimate(self, on: EstimateContext) -> Figure:
        fit = Equation(f"{self.surface}-road", on)
        tons = fit.tested("vehicle_mass", self.vehicle_mass, self.vehicle_mass.to("t").bare / _SHORT_TONS)
        if self.silt:
            silt = fit.tested("silt", self.silt, self.silt * 100)
            rate = fit["k"] * (silt / 12) ** fit["a"] * (tons / 3) ** fit["b"] * _GRAMS_A_KM
            rate = rate * (1 - on.weather.wet_share) if self.allow_for_rain else rate
        else:
            assert self.silt_loading is not None
            loading = fit.tested("silt_loading", self.silt_loading, self.silt_loading.to("g/m2").bare)
            rate = fit["k"] * loading ** fit["a"] * tons ** fit["b"] * (1 - on.weather.wet_share / 4)
        return rate.read_as("g/km").named("PM10 for each kilometre") * self.distance.to("km")
