from typing import Annotated

from estimation.core import kinds
from estimation.core.codes import Code
from estimation.core.figures import Figure, constant, mean, total
from estimation.core.problems import Invalid
from estimation.core.quantities import Quantity, QuantityKind
from estimation.library import Library
from estimation.site.declarations import Declared, ask
from estimation.techniques._base import COFFEE_MANUAL, EstimateContext, Measurement
from estimation.techniques._parts import ask_approval

Parameter = Annotated[Quantity, QuantityKind("a number", negative=True)]


class Point(Declared):
    parameter: Parameter = ask("Process reading", "Such as the fuel flow or a temperature, always in one unit.")
    rate: kinds.MassRate = ask("Emission rate")


class PredictedPeriod(Declared):
    amounts = ("hours",)
    readings = ("parameter",)

    parameter: Parameter = ask("Process reading")
    hours: kinds.Hours = ask("Hours at that reading")


class Predictive(Measurement):
    """A least-squares line through tests at different process readings, applied to the year's readings."""

    title = "Prediction from a process reading"
    reference = f"{COFFEE_MANUAL}, 3.4.2"
    needs = "Tests at two or more process readings, the hours at each reading, and the agency's approval."
    trust = "Good within the range that was tested, and unknown outside it."
    rank = 75
    npi_code = Code.APPROVED_ALTERNATIVE

    tests: kinds.Rows[Point] = ask("Test")
    periods: kinds.Rows[PredictedPeriod] = ask("Period")
    approval: kinds.Text | None = ask_approval()

    def check(self, library: Library) -> None:
        if len({test.parameter.value for test in self.tests}) < 2:
            message = "A line cannot be drawn through one point. Give tests at two or more different readings."
            raise Invalid(("tests", len(self.tests) - 1, "parameter"), message)

    def estimate(self, on: EstimateContext) -> Figure:
        slope, intercept = self._line()
        masses = []
        for number, period in enumerate(self.periods, 1):
            rate = (intercept + slope * period.parameter).at_least(constant(0, "kg/h"))
            masses.append((rate.named(f"Period {number}: rate") * period.hours).to("kg").named(f"Period {number}"))
        emitted = total(masses)
        tested = sorted((test.parameter for test in self.tests), key=lambda reading: reading.value)
        if any(not tested[0].value <= period.parameter.value <= tested[-1].value for period in self.periods):
            message = f"the line was tested from {tested[0]} to {tested[-1]}, and is used outside that range."
            on.notice("outside-tested-range", message, "periods", emitted)
        return emitted

    def _line(self) -> tuple[Figure, Figure]:
        readings: list[Figure] = [test.parameter for test in self.tests]
        rates = [test.rate.to("kg/h") for test in self.tests]
        x, y = mean(readings, "").named("Mean reading"), mean(rates, "kg/h").named("Mean rate")
        together = total(((reading - x) * (rate - y) for reading, rate in zip(readings, rates, strict=True)), "kg/h")
        spread = total(((reading - x) * (reading - x) for reading in readings), "")
        slope = (together.named("Sum of products") / spread.named("Sum of squares")).named("Slope of the line")
        return slope, (y - slope * x).named("Intercept of the line")

    def hours_run(self) -> Figure:
        return total((period.hours for period in self.periods), "h")
