from estimation.core import kinds
from estimation.core.figures import Figure, mean
from estimation.site.declarations import ask
from estimation.techniques._base import MANUALS, EstimateContext
from estimation.techniques._gas import GasMeasurement, Reading


class StackTest(GasMeasurement):
    """The mean hourly rate of a test's runs, for the hours that the source ran."""

    title = "Stack test"
    reference = f"{MANUALS}, Equations 1 to 4"
    needs = "A test report with the concentration and gas flow of each run, and the hours run in the year."
    trust = "Better than a factor if the test stands for normal running. A licence test at full load overstates."
    rank = 20
    main_field = "runs.0.concentration"
    amounts = ("hours",)

    hours: kinds.Hours = ask("Hours run in the year")
    tested: kinds.Text | None = ask("Date of the test", "Such as 14 March 2025, or March 2025.", default=None)
    runs: kinds.Rows[Reading] = ask("Run")
    share: kinds.Percentage | None = ask(
        "Share of what was measured",
        "For PM10 from a test of total particulate, if a size analysis gives it.",
        default=None,
        rare=True,
        per_substance=True,
    )

    def estimate(self, on: EstimateContext) -> Figure:
        self.check_readings("runs", self.runs, on)
        rates = [self.hourly(run, f"Run {number}", on) for number, run in enumerate(self.runs, 1)]
        rate = mean(rates, "kg/h").named("Mean emission rate") if len(rates) > 1 else rates[0]
        return rate * self.hours * self.share if self.share else rate * self.hours

    def is_like(self, other: "StackTest") -> bool:
        """Whether the two could be one test: they differ in nothing that changes how a run is counted."""
        own = ("key", "runs", "tested", "note", "group", "replaces", "adds", "separate")
        mine, theirs = ({name: v for name, v in test.typed().items() if name not in own} for test in (self, other))
        return mine == theirs
