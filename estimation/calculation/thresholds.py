"""Screening: which thresholds a site reaches, and so which substances it must report."""

import copy
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal

from estimation.calculation.emissions import Emissions
from estimation.calculation.results import by_substance, kilograms
from estimation.calculation.use import use_of
from estimation.core import display
from estimation.core.codes import WATER
from estimation.core.doubts import DISCHARGED, FUEL_BURNT, LEAVING, PEAK_FUEL_RATE, USED, Key, Span
from estimation.core.figures import Figure, constant, settled, total
from estimation.core.findings import NoFigure, Place
from estimation.core.quantities import Quantity
from estimation.inputs.report import Energy, Inputs
from estimation.library import Library
from estimation.library.tables import Threshold
from estimation.site.declarations import prompts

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
UNITS = {FUEL_BURNT: "t", PEAK_FUEL_RATE: "t/h"}  # Any other amount is in kg.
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
    waits_for: Place | None = None  # An answer that would change the value, or a lost figure that would count in it.
    is_withheld: bool = False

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
        if self.value is None and self.waits_for:
            return "Waiting for an answer" if self.is_withheld else "Not known"
        if self.value is None:
            return "Not given" if self.state == "unknown" else "None entered"
        stated = {"<": "Under ", "≥": "At least ", "": ""}[self.bound]
        return stated + display.summary(settled(self.value), self.unit, self.limit)

    @property
    def limit_text(self) -> str:
        return display.quantity(self.limit, self.unit)

    @property
    def margin_text(self) -> str:
        if self.state == "unknown":
            return "Not known"
        if self.waits_for:
            return f"{self.state.capitalize()}, whatever the answer"
        if self.value is None or self.bound:
            return f"Stated to be {self.state}" if self.bound else "Under"
        margin = abs(settled(self.value) - self.limit)
        return f"{display.summary(margin, self.unit)} {self.state}" if margin else "At the limit"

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


@dataclass(frozen=True, slots=True)
class Unsure:
    """How far one of the site's amounts may be from its figure, because of a question or else a lost figure."""

    span: Span
    place: Place
    is_question: bool


class Screening:
    def __init__(self, inputs: Inputs, sources: list[Emissions], library: Library):
        self._energy = inputs.energy
        self._library = library
        self._fuels = [burnt for emissions in sources for burnt in emissions.fuels]
        self.results = by_substance(result for emissions in sources for result in emissions.results)
        self.use = use_of(inputs, sources, self.results, library)
        self._tanks = _voc_capacity(sources)
        self.fuel_burnt = total(filter(None, (burnt.tonnes for burnt in self._fuels)), "t").named("Fuel burnt")
        self._screen({})

    def given(self, unsure: Mapping[Key, Unsure]) -> "Screening":
        """This screening, with each measure that could lie either side of its limit unknown."""
        screening = copy.copy(self)
        if unsure:
            screening._screen(unsure)
        return screening

    def _screen(self, unsure: Mapping[Key, Unsure]) -> None:
        self._unsure = unsure
        self.figures: dict[Measure, Figure] = {}  # The figure behind each measure that was worked out.
        measures = [measure for threshold in self._library.thresholds for measure in self._measures(threshold)]
        codes = dict.fromkeys(sorted(threshold.category for threshold in self._library.thresholds))
        self.categories = [
            _category(code, [m for m in measures if m.category == code], self._library) for code in codes
        ]
        self.tripped = [category.code for category in self.categories if category.state == "over"]
        self._over = [measure for measure in measures if measure.state == "over"]
        # Category 1 is decided for each substance, and any other by whichever measure trips it first.
        self.undecided = [
            measure
            for measure in measures
            if measure.state == "unknown" and measure.waits_for
            if measure.category == "1" or measure.category not in self.tripped
        ]
        self.withheld = {measure.code for measure in measures if measure.is_withheld}

    def reasons(self, substance: str, *, or_undecided: bool = False) -> list[Measure]:
        """The measures that make a substance reportable. Category 2b brings in the 2a substances."""
        listed = self._library.substances[substance].categories
        return [
            measure
            for measure in (self._over + self.undecided if or_undecided else self._over)
            if measure.category in listed or (measure.category == "2b" and "2a" in listed)
            if not measure.category.startswith("1") or measure.code in (substance, *_OPTIONAL)
        ]

    def _measures(self, threshold: Threshold) -> Iterator[Measure]:
        code, substances = threshold.measure, self._library.substances
        if code == "use":
            unsure = [substance for substance, what in self._unsure if what in (USED, LEAVING)]
            for substance in dict.fromkeys([*sorted(self.use.kg, key=lambda used: -self.use.kg[used].value), *unsure]):
                if substance in substances and threshold.category in substances[substance].categories:
                    yield self._use_measure(threshold, substance)
            if ("", USED) in self._unsure:
                yield self._unsettled(
                    self._measure(threshold, "", "Use of an unfinished ingredient", None), {("", USED): None}
                )
        elif code == "fuel_burnt":
            measure = self._measure(threshold, code, "Fuel and waste burnt", self.fuel_burnt if self._fuels else None)
            yield self._unsettled(measure, {FUEL_BURNT: self.fuel_burnt})
        elif code in substances:
            name = f"{substances[code].short_name} to water and mandatory transfers"
            counted = [result for result in self.results.get(code, []) if is_discharge(result.to, self._library)]
            kg = kilograms(counted).named(name) if counted else None
            yield self._unsettled(self._measure(threshold, code, name, kg), {(code, DISCHARGED): kg})
        elif code == "voc_storage_capacity" and self._tanks and self._tanks_decide(threshold.limit):
            yield self._measure(threshold, code, self._tanks.name, self._tanks)
        elif getattr(self._energy, code) or code not in _OPTIONAL:
            yield self._energy_measure(threshold)

    def _tanks_decide(self, limit: Figure) -> bool:
        """A stated capacity may include other storage, so it stands unless the tanks alone come to more."""
        assert self._tanks is not None
        stated = self._energy.voc_storage_capacity
        return not stated or (self._tanks.reaches(limit) if stated.bound else self._tanks.exceeds(stated))

    def _use_measure(self, threshold: Threshold, code: str) -> Measure:
        name = f"Use of {self._library.substances[code].short_name}"
        amounts = {(code, USED): self.use.known.get(code), (code, LEAVING): self.use.leaving.get(code)}
        return self._unsettled(self._measure(threshold, code, name, self.use.kg.get(code)), amounts)

    def _unsettled(self, measure: Measure, amounts: Mapping[Key, Figure | None]) -> Measure:
        """The measure, given that it is the greatest of some amounts, of which any may be unsure."""
        if not (causes := [self._unsure[key] for key in amounts if key in self._unsure]):
            return measure
        ends = []
        for key, figure in amounts.items():
            span, symbol = self._unsure[key].span if key in self._unsure else Span(), UNITS.get(key, "kg")
            value, times = figure.to(symbol).value if figure else 0, constant(1, symbol).to(measure.unit).value
            ends.append([settled((value + shift) * times) for shift in span])
        low, high = (max(end) for end in zip(*ends, strict=True))
        state: State = "over" if low >= measure.limit else "unknown" if high >= measure.limit else "under"
        cause = max(causes, key=lambda cause: cause.is_question)
        if low == high or (state == "over" and not cause.is_question):
            return measure
        figure = self.figures.pop(measure, None)
        if cause.is_question:
            return replace(measure, value=None, bound="", state=state, waits_for=cause.place, is_withheld=True)
        measure = replace(measure, value=measure.value or None, bound="≥", state=state, waits_for=cause.place)
        self.figures |= {measure: figure} if figure and figure.value else {}
        return measure

    def _energy_measure(self, threshold: Threshold) -> Measure:
        code, limit = threshold.measure, threshold.limit
        name, stated = prompts(Energy)[code].label, getattr(self._energy, code)
        rates = [burnt.hourly for burnt in self._fuels] if code == "peak_fuel_rate" else []
        fastest = max(filter(None, rates), key=lambda rate: rate.value, default=None)
        if fastest and fastest.reaches(limit) and (not stated or stated.bound or fastest.exceeds(stated)):
            return self._measure(threshold, code, name, fastest)
        measure = self._stated_measure(threshold, name, stated)
        if code != "peak_fuel_rate" or measure.state == "over":
            return measure
        at_most = self._unsettled(self._measure(threshold, code, name, None), {PEAK_FUEL_RATE: fastest})
        return measure if at_most.state == "under" else at_most

    def _stated_measure(self, threshold: Threshold, name: str, stated: Quantity | None) -> Measure:
        code, limit = threshold.measure, threshold.limit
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


def _voc_capacity(sources: list[Emissions]) -> Figure | None:
    """A tank whose mixture cannot be weighed has an error already."""
    masses = []
    for estimated in (estimated for emissions in sources for estimated in emissions.estimates):
        with suppress(NoFigure):
            if mass := estimated.estimate.voc_capacity(estimated.on):
                masses.append(mass.to("t").named(f"VOCs that {estimated.on.source_name} can hold"))
    return total(masses, "t").named("Capacity of the tanks to store VOCs") if masses else None


def is_discharge(to: str, library: Library) -> bool:
    """Whether what goes there counts toward Category 3."""
    destination = library.transfer_destinations.get(to)
    return to == WATER or (destination is not None and destination.mandatory)


def _category(code: str, measures: list[Measure], library: Library) -> Category:
    states = {measure.state for measure in measures}
    state: State = "over" if "over" in states else "unknown" if "unknown" in states else "under"
    on_use = library.threshold(code, "use")
    use_limit = str(on_use.limit) if on_use else ""
    return Category(code, TITLES[code], state, tuple(measures), CORRECTIONS.get(code, ""), use_limit)
