"""What each estimate to air stands for: which of its source's other figures it takes the place of.

A stream is a fuel, an activity, or an activity whose factors include a burner together with that burner's fuel.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import product

from estimation.calculation.results import Gap, Origin, Result, kilograms
from estimation.calculation.source.estimates import Estimated
from estimation.calculation.trace import Trace
from estimation.core import display
from estimation.core.codes import AIR, SULFUR_DIOXIDE
from estimation.core.doubts import MOST_OFFERED, Doubt
from estimation.core.figures import Figure, total
from estimation.core.findings import Answer, FieldEdit, Place, answer, finding
from estimation.core.quantities import Quantity
from estimation.site.fuels import Burnt
from estimation.site.rows import Published
from estimation.techniques import Balance, Technique
from estimation.techniques._parts import OfFuel
from estimation.techniques.speciation import Speciation
from estimation.techniques.stack_test import StackTest

_ALL_OF_IT = Decimal("1.05")  # With room for rounded amounts.


@dataclass(eq=False)
class Stream:
    name: str
    rows: dict[Place, Published]  # Its own row, and then any burner's.
    entries: dict[str, list[Result | Gap]] = field(default_factory=lambda: defaultdict(list))  # By substance.

    @property
    def place(self) -> Place:
        return next(iter(self.rows))

    @property
    def hours(self) -> Quantity | None:
        return next((row.hours for row in self.rows.values() if row.hours), None)

    def results(self, substance: str) -> list[Result]:
        return [entry for entry in self.entries[substance] if isinstance(entry, Result)]

    def part_covered_by(self, estimate: Technique, period: Figure) -> Decimal | None:
        """By its amount or else its hours, if it has either."""
        if isinstance(estimate, Speciation) or (isinstance(estimate, OfFuel) and not estimate.has_amount):
            return Decimal(1)
        amount = estimate.quantity if isinstance(estimate, OfFuel) else None
        pairs = [(amount, row.quantity) for row in self.rows.values()]
        for part, whole in (*pairs, (estimate.hours_run(), self.hours or period)):
            if part and whole.value and part.unit.measure == whole.unit.measure:
                return part.to(whole.unit).value / whole.value
        return None


class Streams:
    """On being made, it marks each estimate with what it displaces and with what replaces it."""

    def __init__(self, trace: Trace, fuels: list[Burnt], published: list[Result | Gap], estimates: list[Estimated]):
        self._trace, self._fuels, self._published, self._estimates = trace, fuels, published, estimates
        self._stood_for: dict[tuple[Stream, str], list[Estimated]] = defaultdict(list)
        self._estimates_under: dict[tuple[Estimated, str], list[Estimated]] = defaultdict(list)
        self._estimates_over: dict[tuple[Estimated, str], list[Estimated]] = defaultdict(list)
        self.replacements = self._burners_within_processes()  # Each published result that does not stand.
        if estimates:
            self._resolve()

    @cached_property
    def _burners(self) -> dict[Place, list[Place]]:
        """For each fuel, the activities whose factors include its exhaust."""
        source, processes = self._trace.source, self._trace.library.processes
        activities = [(place, processes[row.process]) for place, row in source.placed("activities", source.activities)]
        burners = {}
        for burnt in self._fuels if activities else []:
            equipment = processes.get(burnt.row.equipment or "")
            burners[burnt.place] = [
                place for place, process in activities if process.includes_exhaust_of(burnt.row.fuel, equipment)
            ]
        return burners

    def _burners_within_processes(self) -> dict[Result | Gap, Origin]:
        """A process's result takes the place of its burner's, but not of one from the fuel's own sulfur."""
        if not any(self._burners.values()):
            return {}
        results = {(e.origin.place, e.substance): e for e in self._published if isinstance(e, Result) and e.kg.value}
        source = self._trace.source
        rows = (*source.placed("fuels", source.fuels), *source.placed("activities", source.activities))
        analysed = {(place, SULFUR_DIOXIDE) for place, row in rows if row.sulfur_percent}
        replacements: dict[Result | Gap, Origin] = {}
        for entry in self._published:
            processes = (results.get((place, entry.substance)) for place in self._burners.get(entry.origin.place, []))
            for process in filter(None, processes):
                fuels, its = ((each.origin.place, entry.substance) in analysed for each in (entry, process))
                if isinstance(entry, Result) and (entry.is_fuels_own_analysis or (fuels and not its)):
                    replacements[process] = entry.origin
                else:
                    replacements[entry] = process.origin
        return replacements

    @cached_property
    def _streams(self) -> list[Stream]:
        source, library = self._trace.source, self._trace.library
        by_place = {
            place: Stream(library.process_names[row.process], {place: row})
            for place, row in source.placed("activities", source.activities)
        }
        for burnt in self._fuels:
            within = self._burners.get(burnt.place, [])
            stream = by_place[within[0]] if len(within) == 1 else Stream(burnt.fuel.name, {})
            stream.rows[burnt.place], by_place[burnt.place] = burnt.row, stream
        for entry in self._published:
            if entry not in self.replacements:
                by_place[entry.origin.place].entries[entry.substance].append(entry)
        return list(dict.fromkeys(by_place.values()))

    def _resolve(self) -> None:
        self._mark_replaced_estimates()
        to_air = [estimated for estimated in self._estimates if estimated.to_air]
        rivals = defaultdict(list)
        for estimated in to_air:
            if estimated.stands and not estimated.estimate.adds_by_default:
                rivals[estimated.on.code].append(estimated)
        first = {code: self._ask_about_rivals(code, group) for code, group in rivals.items()}
        for estimated in to_air:
            for code in estimated.substances:
                streams = self._streams_under(estimated, code)
                if streams is None and estimated.stands_for(code):
                    self._ask_what_it_stands_for(estimated, code, first.get(code))
                successors = self._successors(estimated, code)
                for successor in successors if code in estimated.replaced_by else []:
                    successor.succeeds.append(estimated.origin)
                if not streams and len(successors) > 1:  # With no published figure under it, it is the stream.
                    streams = [Stream(estimated.estimate.title, {})]
                for stream, successor in product(streams or [], successors):
                    self._displace(stream, code, successor)

    def _successors(self, estimated: Estimated, code: str) -> list[Estimated]:
        """The estimates that count in place of this one, which is itself if nothing replaces it."""
        return [each for each in self._with_those_over(estimated, code) if each.stands_for(code)]

    def _with_those_over(self, estimated: Estimated, code: str) -> list[Estimated]:
        reached = [estimated]
        for each in reached:
            reached += [other for other in self._estimates_over[each, code] if other not in reached]
        return reached

    def _rows_over(self, estimated: Estimated) -> set[Place]:
        """The rows that stand instead of its row for any substance, and which it therefore cannot replace."""
        place = estimated.on.place
        return {
            over.on.place
            for each in self._estimates
            if each.on.place == place
            for code in each.replaced_by
            for over in self._with_those_over(each, code)
        } - {place}

    def _mark_replaced_estimates(self) -> None:
        """An estimate takes the place of another only for the substances that both give."""
        by_reference = defaultdict(list)
        for estimated in self._estimates:
            by_reference[estimated.reference].append(estimated)
        for estimated in self._estimates:
            for other in (other for name in estimated.estimate.replaces or [] for other in by_reference[name]):
                for code in filter(other.substances.__contains__, estimated.substances):
                    other.replaced_by[code] = estimated
                    self._estimates_under[estimated, code].append(other)
                    self._estimates_over[other, code].append(estimated)

    def _displace(self, stream: Stream, code: str, by: Estimated) -> None:
        if by not in self._stood_for[stream, code]:
            self._stood_for[stream, code].append(by)
            by.displaced += stream.entries[code]
            self.replacements = dict.fromkeys(stream.entries[code], by.origin) | self.replacements

    def _streams_under(self, estimated: Estimated, code: str) -> list[Stream] | None:
        """The streams that an estimate stands instead of, or None if that cannot be told."""
        estimate = estimated.estimate
        if estimate.replaces:
            named = [s for s in self._streams if any(place.reference in estimate.replaces for place in s.rows)]
            inherited = [self._streams_under(other, code) for other in self._estimates_under[estimated, code]]
            return None if not (named or any(inherited) or estimate.separate) and None in inherited else named
        published = [stream for stream in self._streams if stream.entries[code]]
        if estimate.is_additional or not published:
            return []
        if len(published) == 1 and (estimate.adds is False or isinstance(estimate, Speciation)):
            return published
        alike = [stream for stream in published if any(entry.to == estimated.on.to for entry in stream.entries[code])]
        is_alone = len(published) == 1 and not self._may_be_of_another_fuel(estimated, published[0])
        return alike if len(alike) == 1 and (estimate.is_measurement or is_alone) else None

    def _may_be_of_another_fuel(self, estimated: Estimated, stream: Stream) -> bool:
        """A factor of one's own is often for the one fuel that has no published figure."""
        others = [other for other in self._streams if other is not stream and other.place.part == "fuels"]
        amount, own = getattr(estimated.estimate, "amount", None), stream.rows[stream.place].quantity
        is_its_own = amount and amount.unit.measure == own.unit.measure and amount.reaches(own) and own.reaches(amount)
        return stream.place.part == "fuels" and bool(others) and not is_its_own

    def _ask_what_it_stands_for(self, estimated: Estimated, code: str, follows: Doubt | None) -> None:
        published = [stream for stream in self._streams if stream.entries[code]]
        place = estimated.on.place.at("replaces")
        choices = [[stream] for stream in published[:MOST_OFFERED]] + ([published] if len(published) > 1 else [])
        answers = [
            Answer(f"Instead of {self._figures_of(chosen, code)}", _replacing(estimated, [s.place for s in chosen]))
            for chosen in choices
        ]
        further = _edits(estimated, separate=True) if estimated.estimate.replaces else _adding(estimated)
        answers.append(Answer("As well: it is a further emission", further))
        question = (
            f"{self._trace.about(code)}: does {estimated.label} stand instead of a published figure, or count as well?"
        )
        self._trace.doubts.append(Doubt(place, question, tuple(answers), code, follows=follows))

    @staticmethod
    def _figures_of(streams: list[Stream], code: str) -> str:
        def described(stream: Stream) -> str:
            results = stream.results(code)
            return f"“{stream.name}”" + (f" ({display.summary(kilograms(results).value, 'kg')})" if results else "")

        return f"the figure{'s' if len(streams) > 1 else ''} for {display.series(map(described, streams))}"

    def _ask_about_rivals(self, code: str, group: list[Estimated]) -> Doubt | None:
        """Two estimates of one substance may be of one gas. `balances` asks whether one is an output of another."""
        balances = [rival for rival in group if isinstance(rival.estimate, Balance)]
        others = [rival for rival in group if rival not in balances]
        of_materials = all(balance.estimate.draws for balance in balances)  # `draws` sees that none is lost twice.
        has_share = any(isinstance(rival.estimate, Speciation) for rival in others)  # A share cannot be an output.
        for rivals in (others, group if has_share else [] if of_materials else balances):
            if len(rivals) > 1 and (unsaid := [rival for rival in rivals if not rival.estimate.says_how_it_combines]):
                question = (
                    f"{self._trace.about(code)} has {len(rivals)} estimates: "
                    f"{display.series(rival.label for rival in rivals)}. How do they fit together?"
                )
                answers = tuple(self._answers_about(rivals, unsaid, code))
                self._trace.doubts.append(doubt := Doubt(unsaid[-1].on.place.at("separate"), question, answers, code))
                return doubt
        return None

    def _answers_about(self, rivals: list[Estimated], unsaid: list[Estimated], code: str) -> Iterator[Answer]:
        edits = tuple(edit for rival in unsaid for edit in _edits(rival, separate=True))
        yield Answer("They are of separate streams or hours, so add them", edits)
        for number, rival in enumerate(rivals[:MOST_OFFERED], 1):
            own = [stream.place for stream in self._streams_under(rival, code) or []]
            places = [*own, *(other.on.place for other in rivals if other is not rival)]
            if self._rows_over(rival).isdisjoint(places):
                label = f"They are of one gas, and estimate {number} stands: {rival.label}"
                yield Answer(label, _replacing(rival, places))
        tests = [rival.estimate for rival in rivals if isinstance(rival.estimate, StackTest)]
        if len(tests) == len(rivals) and all(tests[0].is_like(test) for test in tests):
            runs = FieldEdit(rivals[0].on.place.at("runs"), [run.typed() for test in tests for run in test.runs])
            removals = (FieldEdit(rival.on.place, None) for rival in rivals[1:])
            yield Answer(f"They are runs of one test, for {tests[0].hours}", (runs, *removals))

    def check_overlaps(self, period: Figure) -> None:
        """Estimates that stand for one stream are added, so between them they may cover it only once."""
        for ((stream, code), estimates), to in product(self._stood_for.items(), AIR):
            rivals = [e for e in estimates if e.on.to == to and not e.estimate.adds_by_default]
            rivals = [rival for rival in rivals if not isinstance(rival.estimate, Balance)]
            if len(rivals) < 2 or not all(e.estimate.replaces and not e.estimate.separate for e in rivals):
                continue
            parts = [stream.part_covered_by(rival.estimate, period) for rival in rivals]
            place, names = rivals[-1].on.place.at("separate"), display.series(rival.label for rival in rivals)
            said = f"{self._trace.about(code)}: {len(rivals)} estimates stand for “{stream.name}”"
            if sum(filter(None, parts)) > _ALL_OF_IT:
                tested = _hours_of([rival for rival in rivals if rival.estimate.is_measurement])
                if not (tested and tested.exceeds(period)):  # That is an error of its own.
                    question = f"{said}, and cover more than all of it: {names}. How do they fit together?"
                    answers = tuple(self._answers_about(rivals, rivals, code))
                    self._trace.doubts.append(Doubt(place, question, answers, code))
            elif None in parts:
                message = f"{said}, and are added together: {names}. If they are of one gas, let one replace the rest."
                figure = kilograms(result for rival in rivals for result in rival.results)
                warning = finding("counted-twice", message, place.at("replaces"), substance=code, figures=[figure])
                self._trace.findings.append(warning)

    def check_hours(self, period: Figure, after_controls: Callable[[list[Result]], list[Result]]) -> None:
        """Hold the measurements that stand for a stream against its running time, once they are worked out."""
        for (stream, code), estimates in self._stood_for.items():
            tests = [e for e in estimates if e.estimate.is_measurement]
            if not (hours := _hours_of(tests)):
                continue
            if len(tests) > 1 and hours.exceeds(period):
                message = (
                    f"{self._trace.about(code)}: the tests that stand for “{stream.name}” come to {hours}, but the "
                    f"period has only {period}. If they are of separate stacks, let one of them count as well."
                )
                place = tests[-1].on.place.at("hours")
                self._trace.findings.append(finding("hours-exceed-period", message, place, substance=code))
            if any(getattr(test.estimate, "all_running_time", False) or test.gaps for test in tests):
                continue
            published = stream.results(code)
            published = published if tests[0].estimate.before_control else after_controls(published)
            is_small = kilograms(published).exceeds(kilograms(r for test in tests for r in test.results) * 10)
            if (stream.hours and stream.hours.exceeds(hours * 2)) or (is_small and period.exceeds(hours * 2)):
                self._ask_about_hours(tests, hours, stream, code)

    def _ask_about_hours(self, tests: list[Estimated], hours: Figure, stream: Stream, code: str) -> None:
        test, place = tests[-1], tests[-1].on.place
        answers = [answer(f"Yes, the source ran for only {hours}", place.at("all_running_time"), True)]
        if stream.hours and len(tests) == 1 and isinstance(test.estimate, StackTest):
            answers.append(answer(f"No, its rate holds for all {stream.hours}", place.at("hours"), stream.hours.text))
        else:
            answers.append(Answer("No, the source ran for longer: correct the hours"))
        further = tuple(edit for each in tests for edit in _adding(each))
        answers.append(Answer("No, it is a further emission, and the published figure stands", further))
        question = (
            f"{self._trace.about(code)}: {hours} of measurement takes the place of {self._figures_of([stream], code)}. "
            "Does it stand for all the running time?"
        )
        self._trace.doubts.append(Doubt(place.at("all_running_time"), question, tuple(answers), code))


def _hours_of(tests: list[Estimated]) -> Figure | None:
    times = [hours for test in tests if (hours := test.estimate.hours_run())]
    return total(times, "h") if times and len(times) == len(tests) else None


def _replacing(estimated: Estimated, places: list[Place]) -> tuple[FieldEdit, ...]:
    """The edits that make an estimate stand instead of these rows, as well as any that it already names."""
    names = [*(estimated.estimate.replaces or []), *(place.reference for place in places)]
    return _edits(estimated, replaces=list(dict.fromkeys(names)), adds=None)


def _adding(estimated: Estimated) -> tuple[FieldEdit, ...]:
    return _edits(estimated, replaces=None, adds=True)


def _edits(estimated: Estimated, **wanted: list[str] | bool | None) -> tuple[FieldEdit, ...]:
    return tuple(
        FieldEdit(estimated.on.place.at(name), value)
        for name, value in wanted.items()
        if value is not None or getattr(estimated.estimate, name) is not None
    )
