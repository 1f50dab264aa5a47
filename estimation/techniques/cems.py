from collections.abc import Iterator
from typing import Annotated

from estimation.core import display, kinds
from estimation.core.figures import Figure, constant, total
from estimation.core.problems import Invalid, MissingAnswer
from estimation.core.quantities import Quantity, QuantityKind
from estimation.library import Library
from estimation.site.declarations import ask
from estimation.site.gases import MOLAR_VOLUME
from estimation.site.logged import Logged
from estimation.site.periods import MEAN, MOST_UNCOVERED, Period, Uncovered, ask_uncovered, uncovered_answers
from estimation.techniques._base import MANUALS, EstimateContext
from estimation.techniques._gas import GasMeasurement, Reading
from estimation.techniques._parts import at_detection_limit

MOST_FILLED = constant("0.05", "%")
SLACK = constant("1e-6", "h")  # Minutes are stored as rounded hours, and that rounding must not decide a warning.


class MonitoredPeriod(Reading):
    amounts = ("hours",)
    readings = ("concentration", "rate", "flow", "temperature", "production")

    hours: kinds.Hours = ask("Hours run like this")
    production: Annotated[Quantity, QuantityKind("a mass for each hour", ("t/h", "kg/h"), zero=False)] | None = ask(
        "Production rate", "To show the emission for each tonne made.", default=None, rare=True
    )


class Cems(GasMeasurement):
    """A continuous monitor's mean readings for each way in which the source ran, or the summary of its logger file."""

    title = "Continuous monitor"
    reference = f"{MANUALS}, Equations 5 and 6"
    needs = "The logger’s file, or the mean concentration and flow for each kind of running and the hours of each."
    trust = "The best evidence there is, if the monitor is calibrated and covers the year."
    rank = 25
    main_field = "periods.0.concentration"

    periods: list[MonitoredPeriod] = ask(
        "Period", "Needed unless there is a logger file.", default=[], replaced_by="logger"
    )
    logger: Logged | None = None
    uncovered: Uncovered | None = ask_uncovered()

    def check(self, library: Library) -> None:
        if self.periods and self.logger:
            raise Invalid("periods", "Give periods or a logger file, but not both.")
        if not (self.periods or self.logger):
            raise MissingAnswer("periods", "This is needed.")

    def check_within(self, period: Period, library: Library) -> None:
        super().check_within(period, library)
        if self.logger and self.logger.period != period:
            raise MissingAnswer(
                "logger",
                f"“{self.logger.name}” was read for {self.logger.period}, and the period is now {period}. "
                "The file must be read again.",
            )

    def estimate(self, on: EstimateContext) -> Figure:
        if self.logger:
            return self._from_logger(self.logger, on)
        self.check_readings("periods", self.periods, on)
        masses = []
        for number, period in enumerate(self.periods, 1):
            rate = self.hourly(period, f"Period {number}", on)
            masses.append((rate * period.hours).to("kg").named(f"Period {number}: emission"))
            if period.production:
                intensity = (rate / period.production).to("kg/t")
                on.asides.append(intensity.named(f"Period {number}: for each tonne made", f"{MANUALS}, Equation 7"))
        return total(masses)

    def _from_logger(self, logger: Logged, on: EstimateContext) -> Figure:
        if _covers_part(logger) and not self.uncovered:
            place = on.place.at("uncovered")
            question = f"the logger file runs from {logger.span}. What happened in the other {logger.not_covered}?"
            on.ask(question, place, *uncovered_answers(place, has_mean=bool(logger.valid.value)))
        if faults := list(_faults(logger, is_answered=bool(self.uncovered))):
            on.notice("cems-gaps", f"{', and '.join(faults)}.", "logger", logger.valid, logger.off, logger.filled)
            on.weaknesses.append("a logger file with gaps")
        on.asides.append(logger.not_covered)
        measured: Figure = logger.measured
        if logger.undetected:
            measured += at_detection_limit(logger.undetected, self.below_detection, "Rows that were not detected")
        if not logger.is_by_mass:
            measured = measured * on.molar_mass(self.molar_mass) / MOLAR_VOLUME
        if not logger.filled.value and not self._fills_period:
            return measured.to("kg").read_as("kg")
        measured = measured.to("kg").named("Emission in the valid hours")
        if logger.filled.value:
            rate = (measured / logger.valid).to("kg/h").named("Mean emission rate")
            measured += (rate * logger.filled).to("kg").named("Emission in the gaps, at the mean rate")
        if self._fills_period:
            on.weaknesses.append("a logger file for part of the period")
            rest = (measured * logger.not_covered / logger.spanned).to("kg")
            measured += rest.named("Emission in the time not covered, at the mean rate")
        return measured

    @property
    def _fills_period(self) -> bool:
        return self.uncovered == MEAN and self.logger is not None and self.logger.valid.value > 0

    def hours_run(self) -> Figure | None:
        """A logger file accounts for the whole period, so its hours are never in doubt."""
        return total((period.hours for period in self.periods), "h") if self.periods else None

    def uploaded_answers(self) -> Iterator[tuple[str, str]]:
        return self.logger.answers() if self.logger else iter(())


def _covers_part(logger: Logged) -> bool:
    return logger.not_covered.exceeds(logger.period.hours * constant(MOST_UNCOVERED) + SLACK)


def _faults(logger: Logged, *, is_answered: bool) -> Iterator[str]:
    def percent(part: Figure, whole: Figure) -> str:
        return display.quantity((part / whole).value, "%", digits=3)

    filled, operating, spanned, year = logger.filled.to("h"), logger.operating, logger.spanned, logger.period.hours
    if filled.exceeds(operating * MOST_FILLED + SLACK):
        yield f"{percent(filled, operating)} of the operating hours ({filled}) were gaps, filled with the mean"
    if _covers_part(logger) and not is_answered:
        yield f"the file spans {percent(spanned, year)} of the period, so nothing is counted for {logger.not_covered}"
