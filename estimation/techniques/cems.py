from typing import Annotated

from estimation import kinds
from estimation.declarations import ask
from estimation.figures import Figure, total
from estimation.quantities import Kind, Quantity
from estimation.techniques._base import MANUALS, Setting
from estimation.techniques._gas import GasMeasurement, Reading


class MonitoredPeriod(Reading):
    hours: kinds.Hours = ask("Hours run like this")
    production: Annotated[Quantity, Kind("a mass for each hour", ("t/h", "kg/h"), zero=False)] | None = ask(
        "Production rate", "To show the emission for each tonne made.", default=None, rare=True
    )


class Cems(GasMeasurement):
    """A continuous monitor's mean readings, for each way in which the source ran."""

    title = "Continuous monitor"
    reference = f"{MANUALS}, Equations 5 and 6"
    needs = "The monitor's mean concentration and flow for each kind of running, and the hours of each."
    trust = "The best evidence there is, if the monitor is calibrated and covers the year."
    rank = 25

    periods: kinds.Rows[MonitoredPeriod] = ask("Period")

    def estimate(self, on: Setting) -> Figure:
        masses = []
        for number, period in enumerate(self.periods, 1):
            rate = self.hourly(period, f"Period {number}", on)
            masses.append((rate * period.hours).to("kg").named(f"Period {number}: emission"))
            if period.production:
                intensity = (rate / period.production).to("kg/t")
                on.asides.append(intensity.named(f"Period {number}: for each tonne made", f"{MANUALS}, Equation 7"))
        return total(masses)

    def hours_run(self) -> Figure:
        return total((period.hours for period in self.periods), "h")
