from estimation.core import kinds
from estimation.core.problems import Invalid
from estimation.library import Library
from estimation.site.declarations import ask
from estimation.techniques._base import EstimateContext
from estimation.techniques._physics.vapour import GAS_CONSTANT, OfMixture, Results, Vapour, kelvin_of, mixture_of


class VesselHeating(OfMixture):
    """The air that warming drives out of a vented vessel, and the vapour that it carries."""

    title = "Heating a vessel"
    reference = "The ideal gas law and Raoult's law"
    needs = "The space above the liquid, its temperatures before and after heating, and the number of batches."
    trust = "Errs high, more so near the boiling point, since it takes the mean of the vapour at the two temperatures."
    not_covered = "Boiling, a sweep of gas, a vacuum, and gas from a reaction. Charging it is “Loading and filling”."
    rank = 53
    amounts = ("count",)
    main_field = "headspace"

    headspace: kinds.Volume = ask("Space above the liquid")
    start_temperature: kinds.Temperature = ask("Temperature before heating")
    end_temperature: kinds.Temperature = ask("Temperature after heating")
    count: kinds.Number = ask("Times heated in the year")

    def check(self, library: Library) -> None:
        if kinds.celsius(self.start_temperature).exceeds(kinds.celsius(self.end_temperature)):
            raise Invalid("end_temperature", "This is below the temperature before heating.")

    def results(self, on: EstimateContext) -> Results:
        assert on.to is not None
        mixture = mixture_of(self.material, on)
        cold = Vapour(mixture, kelvin_of(self.start_temperature), on, "start_temperature", ", before heating")
        hot = Vapour(mixture, kelvin_of(self.end_temperature), on, "end_temperature", ", after heating")
        before = (on.weather.pressure - cold.pressure).named("Pressure of the air, before heating")
        after = (on.weather.pressure - hot.pressure).named("Pressure of the air, after heating")
        air = self.headspace.to("m3") / GAS_CONSTANT * (before / cold.kelvin - after / hot.kelvin)
        air = air.named("Air driven out each time")
        for code in mixture.substances:
            carried = ((cold.weight(code) / before.bare + hot.weight(code) / after.bare) / 2).read_as("kg/kmol")
            yield code, on.to, air * carried * self.count
