"""A doubt, tried: its source is worked out again under each answer. No source affects another, so that is enough."""

from collections import defaultdict
from dataclasses import replace
from decimal import Decimal
from functools import cached_property

from estimation.calculation.emissions import Emissions, emissions_of
from estimation.calculation.results import Gap
from estimation.calculation.thresholds import UNITS, is_discharge
from estimation.calculation.use import formed_at, leaves_site
from estimation.core import display
from estimation.core.codes import AIR_FUGITIVE, AIR_POINT, MEDIA, TOTAL_VOC
from estimation.core.doubts import DISCHARGED, FUEL_BURNT, LEAVING, PEAK_FUEL_RATE, UNBOUNDED, USED, Doubt, Key, Span
from estimation.core.figures import settled
from estimation.core.findings import Answer, Finding, finding
from estimation.inputs.edits import edited_source
from estimation.inputs.report import SOURCE_PARTS, Inputs
from estimation.library import Library

Tally = dict[Key, Decimal]

MOST_TRIED = 12  # On one source. Any further doubt is asked with no figures, so that time grows with the source alone.
_MOST_SHOWN = 2
_WAYS = {AIR_POINT: "from a stack", AIR_FUGITIVE: "fugitive", USED: "formed"}
_ZERO = Decimal(0)


def keys_of(substance: str, to: str, library: Library) -> list[Key]:
    """The amounts that a result counts in."""
    sums = {to: True, LEAVING: leaves_site(to, library), DISCHARGED: is_discharge(to, library)}
    return [(substance, what) for what, counts in sums.items() if counts]


def tally_of(emissions: Emissions) -> Tally:
    tally: Tally = defaultdict(Decimal)
    for result in emissions.results:
        for key in keys_of(result.substance, result.to, emissions.library):
            tally[key] += result.kg.value
    for code, figures in formed_at(emissions).items():
        tally[code, USED] = sum((figure.value for figure in figures), _ZERO)
    for burnt in emissions.fuels:
        tally[FUEL_BURNT] += burnt.tonnes.value if burnt.tonnes else 0
        tally[PEAK_FUEL_RATE] = max(tally[PEAK_FUEL_RATE], burnt.hourly.value if burnt.hourly else _ZERO)
    return dict(tally)


class Trial:
    """`emissions` is the source as it was first read, or None for a doubt about the whole site."""

    def __init__(
        self,
        doubt: Doubt,
        inputs: Inputs,
        library: Library,
        emissions: Emissions | None = None,
        tally: Tally | None = None,
        *,
        is_tried: bool = True,
    ):
        self.doubt, self.emissions, self._library, self._tally, self._is_tried = (
            doubt,
            emissions,
            library,
            tally or {},
            is_tried,
        )
        self._readings: dict[int, Emissions] = {}  # By the position of their answers.
        for index, answer in enumerate(doubt.answers if is_tried else ()):
            if emissions and answer.edits and all(edit.place.part in SOURCE_PARTS for edit in answer.edits):
                source = edited_source(emissions.source, answer.edits, inputs.period, library)
                self._readings[index] = emissions_of(source, inputs, library)
        self._tallies = {index: tally_of(reading) for index, reading in self._readings.items()}

    @property
    def key(self) -> tuple[object, ...]:
        return self.doubt.place, self.doubt.subject

    @cached_property
    def spans(self) -> dict[Key, Span]:
        """How far each amount that it changes may be from the first reading."""
        if not self._is_tried:
            return {key: UNBOUNDED._replace(down=-kg) for key, kg in self._tally.items() if kg}
        spans = dict(self.doubt.may_move)
        for key in {key for tally in (self._tally, *self._tallies.values()) for key in tally}:
            first = self._tally.get(key, _ZERO)
            ends = [first, *(tally.get(key, _ZERO) for tally in self._tallies.values())]
            lowest = min(ends) if key[0] not in self._lowered else _ZERO
            shifts = [end - first if settled(end) != settled(first) else _ZERO for end in (lowest, max(ends))]
            stated = spans.get(key, Span())
            spans[key] = Span(min(shifts[0], stated.down), max(shifts[1], stated.up))
        return {key: span for key, span in spans.items() if span.width}

    @cached_property
    def _lowered(self) -> set[str]:
        """With the shares of those substances, and the Total VOC that they count in."""
        lowered = set(self.doubt.may_lower)
        results = self.emissions.results if self.emissions and lowered else []
        lowered |= {result.substance for result in results if not lowered.isdisjoint(result.carriers)}
        return lowered | ({TOTAL_VOC} if lowered & self._library.named_vocs else set())

    @cached_property
    def highest(self) -> Answer | None:
        """The answer that emits most, if that is more than the first reading does."""

        def size(tally: Tally) -> tuple[Decimal, ...]:
            emitted = sum((kg for (_, to), kg in tally.items() if to in MEDIA), _ZERO)
            return settled(emitted), settled(
                sum((kg for (_, to), kg in tally.items() if to in (USED, LEAVING, "")), _ZERO)
            )

        whole = (index for index in self._tallies if not self._lost_by(index))
        index = max(whole, key=lambda index: size(self._tallies[index]), default=None)
        is_first_a_reading = self.doubt.may_lower or self.doubt.may_move or self._tally in self._tallies.values()
        if index is None or (is_first_a_reading and size(self._tallies[index]) <= size(self._tally)):
            return None
        return self.doubt.answers[index]

    def finding(self, material: list[Key], *, with_figures: bool) -> Finding:
        """The question, with what each answer gives of the amounts that make it matter."""
        doubt, shown = self.doubt, self._shown(material)
        answers = [
            replace(answer, gives=self._gives(n, shown) if with_figures and n in self._tallies else answer.gives)
            for n, answer in enumerate(doubt.answers)
        ]
        options = (f"({n}) {a.label}{f' (gives {a.gives})' if a.gives else ''}." for n, a in enumerate(answers, 1))
        asked = finding("unanswered", " ".join([doubt.question, *options]), doubt.place, subject=doubt.subject)
        return replace(asked, question=doubt.question, answers=tuple(answers))

    def _shown(self, material: list[Key]) -> list[str]:
        """The substance that it is about or, failing that, the fuel and the substances that it moves most."""
        keys = sorted(material, key=lambda key: (key not in UNITS, -self.spans[key].width, key[0] == TOTAL_VOC, key))
        codes = list(dict.fromkeys(FUEL_BURNT[0] if key in UNITS else key[0] for key in keys))
        codes = [code for code in codes if code != TOTAL_VOC] if self._library.named_vocs & {*codes[:1]} else codes
        return [self.doubt.subject] if self.doubt.subject in codes else codes[:_MOST_SHOWN]

    def _lost_by(self, index: int) -> list[Gap]:
        """The figures that the first reading has, and this answer's lacks."""
        known = {gap.substance for gap in self.emissions.gaps} if self.emissions else set()
        return [gap for gap in self._readings[index].gaps if gap.substance not in known]

    def _gives(self, index: int, shown: list[str]) -> str:
        if lost := self._lost_by(index):
            is_negative, field = lost[0].finding.code == "negative-balance", lost[0].finding.place.field
            return "a negative balance" if is_negative else f"no figure until its {field.replace('_', ' ')} is entered"
        return "; ".join(self._amounts(code, self._tallies[index]) for code in shown)

    def _amounts(self, code: str, tally: Tally) -> str:
        if code == FUEL_BURNT[0]:
            return f"{display.summary(tally[FUEL_BURNT], 't')} of fuel"
        names = self._library.destination_names
        places = [to for to in names if to in MEDIA or (code, to) in self.spans]
        if all((code, to) not in self.spans for to in places):
            places = [USED]
        amounts = [
            f"{display.summary(kg, 'kg')} {_WAYS.get(to) or f'to {names[to].lower()}'}"
            for to in places
            if (kg := tally.get((code, to)))
        ]
        return f"{self._library.substances[code].short_name}: {display.series(amounts) or 'none'}"


def trials_at(emissions: Emissions, doubts: list[Doubt], inputs: Inputs) -> list[Trial]:
    unique = {(doubt.place, doubt.subject): doubt for doubt in doubts}.values()
    tally = tally_of(emissions) if unique else {}
    return [
        Trial(doubt, inputs, emissions.library, emissions, tally, is_tried=number < MOST_TRIED)
        for number, doubt in enumerate(unique)
    ]
