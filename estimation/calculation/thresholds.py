"""Screening: which thresholds a site reaches, and so which substances it must report."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from estimation.calculation.emissions import Emissions
from estimation.calculation.results import Result, by_substance, kilograms
from estimation.calculation.use import use_of
from estimation.core import display
from estimation.core.codes import WATER
from estimation.core.figures import Figure, settled, total
from estimation.inputs.report import Energy, Inputs
from estimation.library import Library
from estimation.library.tables import Threshold
from estimation.site.declarations import questions

State = Literal["over", "under", "unknown"]

TITLES = {
    "1": "Use of a listed substance",
    "1a": "Use or storage of volatile organic compounds",
    "1b": "Use of mercury",
    "2a": "Fuel burnt",
    "2b": "Large use of fuel or electricity",
    "3": "Nitrogen and phosphorus in wastewater",
}
CORRECTIONS = {
    "2a": "Decided on tonnes of fuel. The manuals' Table 1 of equivalents is rounded, and prints 6.24e7 MJ of "
    "simulated natural gas for 6.25e7.",
    "2b": "This follows the engines manual of 2008, which counts electricity. The older manuals count “energy”, and "
    "they and the malt manual also list manganese and nickel subsulfide.",
}
_OPTIONAL = ("voc_storage_capacity",)


@dataclass(frozen=True, slots=True)
class Measure:
    """One thing held against one limit. With a `bound`, the value is only known to be under or at least that."""

    category: str
    code: str  # What is measured: a field of `energy`, "fuel_burnt", or a substance.
    name: str
    value: Decimal | None
    bound: str
    limit: Decimal
    unit: str
    state: State
    document: str

    @property
    def share(self) -> Decimal | None:
        """The value as a fraction of the limit, if it is known exactly."""
        return None if self.value is None or self.bound else settled(self.value) / self.limit

    @property
    def is_near(self) -> bool:
        return self.share is not None and abs(self.share - 1) <= Decimal("0.1")

    @property
    def is_trace(self) -> bool:
        """Whether this is a substance's use, at under a hundredth of its limit."""
        return self.category == "1" and self.share is not None and self.share < Decimal("0.01")

    @property
    def value_text(self) -> str:
        if self.value is None:
            return "Not given" if self.state == "unknown" else "None entered"
        stated = {"<": "Under ", "≥": "At least ", "": ""}[self.bound]
        return stated + display.quantity(self.value, self.unit)

    @property
    def limit_text(self) -> str:
        return display.quantity(self.limit, self.unit)

    @property
    def margin_text(self) -> str:
        if self.state == "unknown":
            return "Not known"
        if self.value is None or self.bound:
            return f"Stated to be {self.state}" if self.bound else "Under"
        margin = abs(settled(self.value) - self.limit)
        return f"{display.quantity(margin, self.unit)} {self.state}" if margin else "At the limit"

    @property
    def reason(self) -> str:
        return f"{self.name}: {self.value_text[0].lower()}{self.value_text[1:]}, against a limit of {self.limit_text}"


@dataclass(frozen=True, slots=True)
class Category:
    code: str
    title: str
    state: State
    measures: tuple[Measure, ...]
    note: str = ""
    use_limit: str = ""  # Said when nothing was used, so that there is no measure to carry it.


class Screening:
    def __init__(self, inputs: Inputs, sources: list[Emissions], library: Library):
        self._energy = inputs.energy
        self._library = library
        self._fuels = [burnt for emissions in sources for burnt in emissions.fuels]
        self.results = by_substance(result for emissions in sources for result in emissions.results)
        self.use = use_of(inputs, sources, self.results, library)
        self.fuel_burnt = total(filter(None, (burnt.tonnes for burnt in self._fuels)), "t").named("Fuel burnt")
        self.figures: dict[Measure, Figure] = {}  # The figure behind each measure that was worked out.

        measures = [measure for threshold in library.thresholds for measure in self._measures(threshold)]
        codes = dict.fromkeys(sorted(threshold.category for threshold in library.thresholds))
        self.categories = [_category(code, [m for m in measures if m.category == code], library) for code in codes]
        self.tripped = [category.code for category in self.categories if category.state == "over"]
        self._over = [measure for measure in measures if measure.state == "over"]

    def reasons(self, substance: str) -> list[Measure]:
        """The measures that make a substance reportable. Category 2b brings in the 2a substances."""
        listed = self._library.substances[substance].categories
        return [
            measure
            for measure in self._over
            if measure.category in listed or (measure.category == "2b" and "2a" in listed)
            if not measure.category.startswith("1") or measure.code in (substance, *_OPTIONAL)
        ]

    def _measures(self, threshold: Threshold) -> Iterator[Measure]:
        code, substances = threshold.measure, self._library.substances
        if code == "use":
            for substance, kg in sorted(self.use.kg.items(), key=lambda item: -item[1].value):
                if threshold.category in substances[substance].categories:
                    yield self._measure(threshold, substance, f"Use of {substances[substance].short_name}", kg)
        elif code == "fuel_burnt":
            yield self._measure(threshold, code, "Fuel and waste burnt", self.fuel_burnt if self._fuels else None)
        elif code in substances:
            name = f"{substances[code].short_name} to water and mandatory transfers"
            counted = [result for result in self.results.get(code, []) if self._counts_as_water(result)]
            yield self._measure(threshold, code, name, kilograms(counted).named(name) if counted else None)
        elif getattr(self._energy, code) or code not in _OPTIONAL:
            yield self._energy_measure(threshold)

    def _energy_measure(self, threshold: Threshold) -> Measure:
        code, limit = threshold.measure, threshold.limit
        name, stated = questions(Energy)[code].label, getattr(self._energy, code)
        rates = [burnt.hourly for burnt in self._fuels] if code == "peak_fuel_rate" else []
        fastest = max(filter(None, rates), key=lambda rate: rate.value, default=None)
        if fastest and fastest.reaches(limit) and (not stated or stated.bound or fastest.exceeds(stated)):
            return self._measure(threshold, code, name, fastest)
        if stated is None:
            return self._measure(threshold, code, name, None, state="unknown")
        undecided = {"<": stated.exceeds(limit), "≥": limit.exceeds(stated), "": False}[stated.bound]
        state: State | None = "unknown" if undecided else "under" if stated.bound == "<" else None
        return self._measure(threshold, code, name, stated, stated.bound, state)

    def _measure(
        self,
        threshold: Threshold,
        code: str,
        name: str,
        figure: Figure | None,
        bound: str = "",
        state: State | None = None,
    ) -> Measure:
        limit = threshold.limit
        value = figure.to(limit.unit).value if figure else None
        state = state or ("over" if value is not None and settled(value) >= limit.value else "under")
        measure = Measure(
            threshold.category, code, name, value, bound, limit.value, limit.unit.symbol, state, threshold.document
        )
        if figure:
            self.figures[measure] = figure
        return measure

    def _counts_as_water(self, result: Result) -> bool:
        destination = self._library.transfer_destinations.get(result.to)
        return result.to == WATER or (destination is not None and destination.mandatory)


def _category(code: str, measures: list[Measure], library: Library) -> Category:
    states = {measure.state for measure in measures}
    state: State = "over" if "over" in states else "unknown" if "unknown" in states else "under"
    on_use = library.threshold(code, "use")
    use_limit = str(on_use.limit) if on_use else ""
    return Category(code, TITLES[code], state, tuple(measures), CORRECTIONS.get(code, ""), use_limit)
