"""Which doubts become questions. The rest change no threshold and no total by 1%, and take their higher reading."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import groupby

from estimation.calculation.emissions import Emissions, emissions_of
from estimation.calculation.questions.draws import overdrawn
from estimation.calculation.questions.lost import lost_amounts
from estimation.calculation.questions.site import site_doubts
from estimation.calculation.questions.trials import Trial, trials_at
from estimation.calculation.results import by_substance, kilograms
from estimation.calculation.thresholds import Screening, Unsure
from estimation.calculation.totals import REPORTS_TRANSFERS
from estimation.core.codes import MEDIA
from estimation.core.doubts import DISCHARGED, FUEL_BURNT, LEAVING, PEAK_FUEL_RATE, UNBOUNDED, USED, Key, Span
from estimation.core.findings import FieldEdit, Finding, Place, finding
from estimation.inputs.edits import by_row, edited_source
from estimation.inputs.report import Inputs
from estimation.library import Library

MATERIAL = Decimal("0.01")


class Weighing:
    """Works out every source, settles the doubts that do not matter, and screens the site given those that do."""

    def __init__(self, inputs: Inputs, library: Library):
        self._inputs, self._library = inputs, library
        self._sources = {source.key: emissions_of(source, inputs, library) for source in inputs.sources}
        self._trials: dict[str, list[Trial]] = {}
        self._settled: dict[Hashable, tuple[Trial, list[Key]]] = {}
        self._weigh()
        while self._settle():
            self._weigh()

        lost = lost_amounts(self.sources, self._first, inputs, library)
        self.screening = self._first.given(_with_lost(_unsure(self._asked), lost))

        doubts = {trial.doubt for trial in self._asked}
        first_asked = {trial: keys for trial, keys in self._asked.items() if trial.doubt.follows not in doubts}
        self.findings = [t.finding(keys, with_figures=not self._rests_on_a_guess(t)) for t, keys in first_asked.items()]
        self.findings += self._notes()
        self.withheld: dict[str, Place] = {}  # The substances whose totals wait, and for what.
        for trial in first_asked:
            if trial.emissions:
                self._mark_withheld(trial, trial.emissions)

    @property
    def sources(self) -> list[Emissions]:
        return list(self._sources.values())

    def _weigh(self) -> None:
        inputs, library, sources = self._inputs, self._library, self.sources
        self._first = Screening(inputs, sources, library)
        draws = defaultdict(list)
        for doubt in overdrawn(sources, inputs, library):
            draws[doubt.place.source].append(doubt)
        for key, emissions in self._sources.items():
            if key not in self._trials:
                self._trials[key] = trials_at(emissions, emissions.doubts + draws[key], inputs)
        trials = [trial for at_source in self._trials.values() for trial in at_source if trial.key not in self._settled]
        trials += [Trial(doubt, library) for doubt in site_doubts(sources, self._first, inputs, library)]
        self._open = [trial for trial in trials if trial.spans]
        self._widest = self._first.given(_unsure(self._open))
        self._asked = self._worth_asking()

    def _worth_asking(self) -> dict[Trial, list[Key]]:
        """Each with the amounts that make it matter."""
        movers: dict[Key, list[Trial]] = defaultdict(list)
        for trial in self._open:
            for key in trial.spans:
                movers[key].append(trial)
        undecided = {measure.code for measure in self._widest.undecided}
        asked: dict[Trial, list[Key]] = {trial: [] for trial in self._open}
        for key, trials in movers.items():
            if key[0] in undecided and (key[1] in (USED, LEAVING, DISCHARGED) or key in (FUEL_BURNT, PEAK_FUEL_RATE)):
                material: Iterable[Trial] = trials
            else:
                material = self._moving_a_total(key, [trial for trial in trials if self._is_reported(key, trial)])
            for trial in material:
                asked[trial].append(key)
        return {trial: keys for trial, keys in asked.items() if keys}

    def _is_reported(self, key: Key, trial: Trial) -> bool:
        code, to = key
        if key == FUEL_BURNT:
            return trial.doubt.about_fuel_burnt or any(category.startswith("2") for category in self._first.tripped)
        if to not in self._library.destination_names:
            return False
        reasons = self._widest.reasons(code, or_undecided=True)
        return any(to in MEDIA or measure.category in REPORTS_TRANSFERS for measure in reasons)

    def _moving_a_total(self, key: Key, trials: list[Trial]) -> Iterator[Trial]:
        """The smallest doubts pass, for as long as they come to under 1% together."""
        if not trials:
            return
        results = (result for result in self._first.results.get(key[0], []) if result.to == key[1])
        figure = self._first.fuel_burnt if key == FUEL_BURNT else kilograms(results)
        least, passed = figure.value + sum(trial.spans[key].down for trial in trials), Decimal(0)
        for width, alike in groupby(sorted(trials, key=lambda t: t.spans[key].width), lambda t: t.spans[key].width):
            group = list(alike)
            passed += width * len(group)
            if passed >= least * MATERIAL:
                yield from group

    def _settle(self) -> bool:
        """Give each doubt that is not asked its higher reading, unless its source waits for an answer anyway."""
        waiting = {trial.emissions.source.key for trial in self._asked if trial.emissions}
        edits: dict[str, list[FieldEdit]] = defaultdict(list)
        for trial in self._open:
            if not trial.emissions or (key := trial.emissions.source.key) in waiting:
                continue
            wanted = trial.highest.edits if trial.highest else ()
            if by_row(edits.get(key, ())).keys().isdisjoint(by_row(wanted)):
                self._settled[trial.key] = trial, [key for key in trial.spans if self._is_reported(key, trial)]
                edits[key] += wanted
        for key in (changed := [key for key in edits if edits[key]]):
            source = edited_source(self._sources[key].source, edits[key], self._inputs.period, self._library)
            self._sources[key] = emissions_of(source, self._inputs, self._library)
            del self._trials[key]
        return bool(changed)

    def _rests_on_a_guess(self, trial: Trial) -> bool:
        """Whether another question on its source could lower its substance by any amount."""
        others = self._trials[trial.emissions.source.key] if trial.emissions else []
        return any(o is not trial and o in self._asked and trial.doubt.subject in o.doubt.may_lower for o in others)

    def _notes(self) -> Iterator[Finding]:
        """Say, beside each reported figure that a settled doubt touches, that the higher reading was taken."""
        for trial, keys in self._settled.values():
            if not (keys or trial.highest) or not trial.emissions:
                continue
            taken = f" ({trial.highest.label}.)" if trial.highest else ""
            note = f"{trial.doubt.question} No total moves by 1% on this, so the higher reading is taken.{taken}"
            results = self._sources[trial.emissions.source.key].results
            if result := next((r for r in results if (r.substance, r.to) in keys), None):
                result.kg.notes += (note,)
            yield finding("higher-reading", note, trial.doubt.place, subject=trial.doubt.subject)

    def _mark_withheld(self, trial: Trial, emissions: Emissions) -> None:
        following = [other for other in self._trials[emissions.source.key] if other.doubt.follows is trial.doubt]
        for key in sorted({key for each in (trial, *following) for key in each.spans}):
            code, to = key
            if to in self._library.destination_names and (
                self._is_reported(key, trial) or not self.screening.reasons(code)
            ):
                emissions.withheld.setdefault(code, trial.doubt.place)
                self.withheld.setdefault(code, trial.doubt.place)

    def withhold(self) -> None:
        """Drop each figure that an answer would change. The checks need the first reading, so this comes last."""
        if not self._asked:
            return
        in_doubt = {trial.doubt.place.at("") for trial in self._asked if FUEL_BURNT in trial.spans}
        for emissions in self.sources:
            emissions.withhold()
            for burnt in emissions.fuels:
                burnt.is_withheld = burnt.place in in_doubt
        screening = self.screening
        screening.results = by_substance(result for emissions in self.sources for result in emissions.results)
        screening.use.kg = {code: kg for code, kg in screening.use.kg.items() if code not in screening.withheld}


def _unsure(trials: Iterable[Trial]) -> dict[Key, Unsure]:
    unsure: dict[Key, Unsure] = {}
    for trial in trials:
        for key, span in sorted(trial.spans.items()):
            so_far = unsure.get(key, Unsure(Span(), trial.doubt.place, is_question=True))
            unsure[key] = replace(so_far, span=Span(so_far.span.down + span.down, so_far.span.up + span.up))
    return unsure


def _with_lost(unsure: dict[Key, Unsure], lost: dict[Key, Place]) -> dict[Key, Unsure]:
    """An amount that lacks a part may be any amount more."""
    causes = {key: unsure.get(key) or Unsure(Span(), place, is_question=False) for key, place in lost.items()}
    return unsure | {key: replace(cause, span=cause.span.around(UNBOUNDED)) for key, cause in causes.items()}
