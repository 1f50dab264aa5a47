"""A doubt, tried: its source is worked out again under each answer."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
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


class Tallied:
    """A source, as it is worked out under one reading."""

    def __init__(self, emissions: Emissions):
        self.emissions, self.tally = emissions, tally_of(emissions)


class Trial:
    """A doubt with its source's `first` reading, and the reading of each answer that was tried, by its position.

    A doubt about the whole site has neither.
    """

    def __init__(self, doubt: Doubt, library: Library, first: Tallied | None = None, tried: Mapping[int, Tallied] = {}):
        self.doubt, self._library = doubt, library
        self.emissions = first.emissions if first else None
        self._tally = first.tally if first else {}
        self._readings = {index: reading.emissions for index, reading in tried.items()}
        self._tallies = {index: reading.tally for index, reading in tried.items()}

    @property
    def key(self) -> Hashable:
        """A doubt about a material is weighed at each source that holds it."""
        return self.emissions and self.emissions.source.key, self.doubt.key

    @cached_property
    def spans(self) -> dict[Key, Span]:
        """How far each amount that it changes may be from the first reading."""
        spans: dict[Key, Span] = defaultdict(Span)
        for key, span in self._moves():
            spans[key] = spans[key].around(span)
        return {key: span for key, span in spans.items() if span.width}

    def _moves(self) -> Iterator[tuple[Key, Span]]:
        """What each answer gives, and what a typed answer might: to this, or to a doubt that an answer raises."""
        known = {doubt.key for doubt in self.emissions.doubts} if self.emissions and self._readings else set()
        raised = (doubt for reading in self._readings.values() for doubt in reading.doubts if doubt.key not in known)
        for doubt in (self.doubt, *raised):
            yield from doubt.may_move.items()
        for key in {key for tally in (self._tally, *self._tallies.values()) for key in tally}:
            first = self._tally.get(key, _ZERO)
            ends = [tally.get(key, _ZERO) for tally in self._tallies.values()]
            for end in (*ends, *([_ZERO] if key[0] in self._lowered else [])):
                if settled(end) != settled(first):
                    yield key, Span(min(end - first, _ZERO), max(end - first, _ZERO))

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

        whole = (index for index in self._tallies if not self._lost_by(index))
        index = max(whole, key=lambda index: _size(self._tallies[index]), default=None)
        is_first_a_reading = self.doubt.may_lower or self.doubt.may_move or self._tally in self._tallies.values()
        if index is None or (is_first_a_reading and _size(self._tallies[index]) <= _size(self._tally)):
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


class Untried(Trial):
    """Any of its source's amounts might be anything."""

    def _moves(self) -> Iterator[tuple[Key, Span]]:
        yield from self.doubt.may_move.items()
        yield from ((key, UNBOUNDED._replace(down=-kg)) for key, kg in self._tally.items() if kg)


def trials_at(emissions: Emissions, doubts: list[Doubt], inputs: Inputs) -> list[Trial]:
    if not (unique := list({doubt.key: doubt for doubt in doubts}.values())):
        return []
    first, library = Tallied(emissions), emissions.library
    trials = [Trial(doubt, library, first, dict(_tried(doubt, emissions, inputs))) for doubt in unique[:MOST_TRIED]]
    return trials + [Untried(doubt, library, first) for doubt in unique[MOST_TRIED:]]


def _tried(doubt: Doubt, emissions: Emissions, inputs: Inputs) -> Iterator[tuple[int, Tallied]]:
    """Each answer that changes only the source's own rows."""
    for index, answer in enumerate(doubt.answers):
        if answer.edits and all(edit.place.part in SOURCE_PARTS for edit in answer.edits):
            source = edited_source(emissions.source, answer.edits, inputs.period, emissions.library)
            yield index, Tallied(emissions_of(source, inputs, emissions.library))


def _size(tally: Tally) -> list[Decimal]:
    """What makes one reading higher than another: its emissions, and then what it counts toward the thresholds."""
    measures = (USED, LEAVING, FUEL_BURNT[1])
    return [settled(sum((kg for (_, to), kg in tally.items() if to in kind), _ZERO)) for kind in (MEDIA, measures)]
