"""A balance beside other estimates of its substance."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from estimation.calculation.published import published_results
from estimation.calculation.results import Origin, Result
from estimation.calculation.source.devices import devices_of
from estimation.calculation.source.estimates import Estimated
from estimation.calculation.source.speciation import share_of
from estimation.calculation.source.work_back import Outlet
from estimation.core import display
from estimation.core.codes import AIR_FUGITIVE, TOTAL_VOC
from estimation.core.doubts import MOST_OFFERED
from estimation.core.figures import Figure, constant, total
from estimation.core.findings import Answer, FieldEdit, NoFigure, Place
from estimation.inputs.consistency import counted_row
from estimation.inputs.contexts import as_worked, context_of, estimate_contexts, fuels_of
from estimation.inputs.report import Inputs, Source
from estimation.techniques import Balance, EachSubstance, Multisubstance, Technique
from estimation.techniques.mass_balance import COUNTED_ELSEWHERE, MassBalance
from estimation.techniques.speciation import Speciation

_NEAR = constant("0.05")


class Outputs:
    """The other estimates that a balance takes out before its remainder. Those on its source are worked out first."""

    def __init__(self, estimated: Estimated, counted: list[Estimated], source: Source, inputs: Inputs):
        assert isinstance(estimated.estimate, Balance)
        self._balance, self._on, self._source, self._inputs = estimated.estimate, estimated.on, source, inputs
        self._spare = self._balance.outputs_to(COUNTED_ELSEWHERE)  # Less each that is found to match an estimate.
        self._vocs_balanced = sum(
            isinstance(e.estimate, Balance) and e.on.code in self._on.library.named_vocs for e in counted
        )
        self._balances = [e for e in counted if isinstance(e.estimate, Balance) and e.on.place != self._on.place]
        self._named_at = {(e.on.code, e.on.to) for e in counted}
        self._beside = [
            other for other in counted if self._part_in(other) and not isinstance(other.estimate, Balance | Speciation)
        ]

    def _part_in(self, other: Estimated) -> str | None:
        """The substance that another estimate would take out.

        A VOC leaves a balance of Total VOC too. And a test of Total VOC may be of the one VOC that a source balances.
        Where the two have one destination, `vocs` asks whether one is a part of the other.
        """
        code, row, named_vocs = self._on.code, other.estimate, self._on.library.named_vocs
        if other.stands_for(code):
            return code
        if isinstance(row, EachSubstance):
            return None
        is_apart, is_of_all = other.on.to != self._on.to, isinstance(self._balance, EachSubstance)
        if code in named_vocs and row.substance == TOTAL_VOC and row.is_measurement:
            is_unnamed = self._is_here(other.on.place) and (code, other.on.to) not in self._named_at
            return TOTAL_VOC if is_apart and is_unnamed and self._vocs_balanced == 1 and not is_of_all else None
        if code == TOTAL_VOC and row.substance in named_vocs and (is_apart or is_of_all):
            beside = self._source_of(other).estimates
            is_tested_with_total = row.group and any((e.group, e.substance) == (row.group, code) for e in beside)
            return None if row.within_total or is_tested_with_total else row.substance
        return None

    def _is_here(self, place: Place) -> bool:
        return place.source == self._source.key

    def _source_of(self, other: Estimated) -> Source:
        return self._source if self._is_here(other.on.place) else self._inputs.sources_by_key[other.on.place.source]

    def counted(self) -> list[Figure]:
        """Raises `NoFigure` if one of them has no figure."""
        figures = list(self._named_parts_elsewhere())
        for name in self._balance.counts:
            found = counted_row(name, self._source, self._inputs)
            if not (found and (other := self._worked_out(found[1]))):
                continue
            if other.gaps:
                raise NoFigure(f"{other.label}, which is one of its outputs, has no figure.", "counts")
            if rival := self._counted_by_another(other):
                message = (
                    f"{self._described(other)} is an output of a balance at {rival} too, and would be taken out twice. "
                    "Count it in one of them, or enter each one's part as an estimate of its own."
                )
                raise NoFigure(message, "counts")
            self._check_typed_once(other)
            figures.append(self._mass(other).named(f"Output: {other.estimate.title.lower()} at {other.on.source_name}"))
            unknown = (outlet.doubt(other.on.about) for outlet in self._outlets(other) if outlet.lacks_a_figure)
            self._on.doubts += [replace(doubt, may_lower=frozenset([self._on.code])) for doubt in unknown]
        return figures

    def _named_parts_elsewhere(self) -> Iterator[Figure]:
        """Total VOC and a named VOC are one draw on a material, so what the part sends elsewhere leaves the whole."""
        if self._on.code != TOTAL_VOC or not self._balances or self._balance.outputs_to(COUNTED_ELSEWHERE):
            return
        own = _drawn(self._balance).difference(*(_drawn(e.estimate) for e in self._balances if e.on.code == TOTAL_VOC))
        reached = {self._on.to, *self._balance.destinations, *(other.on.to for other in self._counted_here)}
        for other in self._balances:
            row, on = other.estimate, other.on
            is_part = on.code in on.library.named_vocs and row.within_total is not False and on.to not in reached
            if is_part and row.draws and _drawn(row) <= own and not isinstance(self._balance, EachSubstance):
                name = f"Output: {on.substance.short_name}, by its own balance"
                yield from (result.kg.named(name) for result in other.results if result.to == on.to)

    def _counted_by_another(self, other: Estimated) -> str | None:
        """The source of any other balance of this substance that has the estimate among its outputs."""
        for source, place, row in self._inputs.counting.get((other.on.place.source, other.reference), []):
            if place != self._on.place:
                on = context_of(row, place, source, self._inputs, self._on.library, [])
                if self._on.code in row.substances(on) and place.reference not in _replaced_at(source):
                    return source.title
        return None

    def _check_typed_once(self, other: Estimated) -> None:
        typed = (*self._spare.values(), *self._balance.outputs_to(other.on.to or "").values())
        if any(kg.value and _is_near(kg, self._mass(other)) for kg in typed):
            message = f"{self._described(other)} is taken out, and so is an output of that size. Are they the same?"
            self._on.notice("counted-twice", message, "outputs", self._mass(other))

    def _worked_out(self, place: Place) -> Estimated | None:
        if self._is_here(place):
            return next((other for other in self._beside if other.on.place == place), None)
        source, library = self._inputs.sources_by_key[place.source], self._on.library
        row = next(row for at, row in source.placed("estimates", source.estimates) if at == place)
        each = (
            Estimated(*pair) for pair in as_worked(row, place, source, self._inputs, library, fuels_of(source, library))
        )
        if other := next(filter(self._part_in, each), None):
            other.work_out(formed=False)
        return other

    def _outlets(self, other: Estimated) -> list[Outlet]:
        devices, code = devices_of(self._source_of(other), self._on.library), self._part_in(other)
        return [Outlet(result, devices) for result in other.results if result.substance == code]

    def _mass(self, other: Estimated) -> Figure:
        """What a device took out of a measured stream left the balance too, as did what escaped it."""
        return total(
            outlet.before_controls(escapes=bool(outlet.captures) and not self._has_fugitive_figure(other))
            for outlet in self._outlets(other)
        )

    def _has_fugitive_figure(self, other: Estimated) -> bool:
        """Whether its source has one for its substance, so that nothing is worked back to escape."""
        source, library, code = self._source_of(other), self._on.library, other.on.code
        published = published_results(source, list(other.on.fuels), library)
        return any((entry.substance, entry.to) == (code, AIR_FUGITIVE) for entry in published) or any(
            on.to == AIR_FUGITIVE and code in row.substances(on) and not row.is_spill
            for row, on in estimate_contexts(source, self._inputs, library)
        )

    @property
    def _counted_here(self) -> list[Estimated]:
        return [other for other in self._beside if other.reference in self._balance.counts]

    @property
    def counts_a_stack(self) -> bool:
        """If so, the remainder is what did not go to the source's devices."""
        return any(result.measured_after_control for other in self._counted_here for result in other.results)

    def named_in_totals(self, balance: Origin) -> list[Result]:
        """A test of Total VOC that is an output of one VOC's balance is all of that VOC."""
        tests = (other for other in self._counted_here if self._part_in(other) == TOTAL_VOC != self._on.code)
        return [
            share_of([whole], self._on.code, whole.kg.named(f"{self._on.about}, measured as Total VOC"), balance)
            for test in tests
            for whole in test.results
        ]

    def ask(self) -> None:
        unsaid = (*self._unsaid_here(), *self._unsaid_elsewhere())
        open_ones = self._unmatched([other for other in unsaid if not self._counted_by_another(other)])
        if not open_ones:
            return
        choices = [open_ones, *([[other] for other in open_ones[:MOST_OFFERED]] if len(open_ones) > 1 else [])]
        answers = [self._counting(chosen, open_ones) for chosen in choices]
        answers.append(Answer("No, add them: it is from something else", self._separating(open_ones)))
        names = display.series(map(self._described, open_ones))
        question = f"“{self._balance.title}” accounts for all that went in. Is {names} among its outputs?"
        self._on.ask(question, self._on.place.at("counts"), *answers)

    def _unsaid_here(self) -> list[Estimated]:
        return [
            other for other in self._beside if other.reference not in self._balance.counts if not self._is_apart(other)
        ]

    def _is_apart(self, other: Estimated) -> bool:
        """That it replaces a published figure does not say so, unless the balance too says what it stands for."""
        row = other.estimate
        if row.replaces and other.to_air and not row.separate:
            return self._balance.says_how_it_combines
        return row.says_how_it_combines

    def _unsaid_elsewhere(self) -> list[Estimated]:
        """Those that go where one of its outputs does or, if it takes all that the site has, any that is not formed."""
        if self._balance.separate:
            return []
        outputs, sources = self._balance.destinations, self._inputs.sources_by_key
        places = (
            place
            for to in (self._on.library.destination_names if self._takes_all else sorted(outputs))
            for code in (self._on.code, "")
            for place, row in self._inputs.estimates_to.get((code, to), [])
            if not self._is_here(place) and not isinstance(row, Balance | Speciation)
            if to in outputs or _may_draw(row, sources[place.source])
            if self._name(place) not in self._balance.counts
        )
        return list(islice(filter(None, map(self._worked_out, places)), MOST_OFFERED))

    @property
    def _takes_all(self) -> bool:
        whole = {draw.material for draw in self._balance.draws if not draw.part or draw.part.value == 1}
        return bool(whole) and whole >= self._inputs.materials_with(self._on.code, self._on.library)

    def _unmatched(self, others: list[Estimated]) -> list[Estimated]:
        """An output that is counted elsewhere answers for an estimate, or for all of them, within 5% of it."""
        typed = self._spare
        if not typed or _is_near(total(typed.values()), total(map(self._mass, others))):
            return [] if typed else others
        unmatched = []
        for other in others:
            masses = self._mass(other), total(outlet.result.kg for outlet in self._outlets(other))
            if matches := [n for n, output in typed.items() if any(_is_near(output, kg) for kg in masses)]:
                del typed[matches[0]]
            else:
                unmatched.append(other)
        return unmatched

    def _counting(self, chosen: list[Estimated], every: list[Estimated]) -> Answer:
        """Each takes the place of an output that was typed for it, so that it is typed once."""
        place, balance = self._on.place, self._balance
        edits = [FieldEdit(place.at("counts"), [*balance.counts, *(self._name(other.on.place) for other in chosen)])]
        if isinstance(balance, MassBalance):
            typed = {*self._spare, *(n for other in chosen for n in balance.outputs_to(other.on.to or ""))}
            kept = [row.typed() for n, row in enumerate(balance.outputs) if n not in typed]
            edits += [FieldEdit(place.at("outputs"), kept)] if typed else []
        label = "Yes, take it out of the balance" if len(every) == 1 else "Yes, take them all out of the balance"
        label = label if chosen == every else f"Only {self._described(chosen[0])}"
        return Answer(label, (*edits, *self._separating([other for other in every if other not in chosen])))

    def _separating(self, others: list[Estimated]) -> tuple[FieldEdit, ...]:
        places = (other.on.place if self._is_here(other.on.place) else self._on.place for other in others)
        return tuple(FieldEdit(place.at("separate"), True) for place in dict.fromkeys(places))

    def _name(self, place: Place) -> str:
        return place.reference if self._is_here(place) else f"{place.source}/{place.reference}"

    def _described(self, other: Estimated) -> str:
        where = "" if self._is_here(other.on.place) else f" at {other.on.source_name}"
        code = self._part_in(other) or self._on.code
        what = "" if code == self._on.code else f"{self._on.library.substances[code].short_name} from "
        return f"the {display.summary(self._mass(other).value, 'kg')} of {what}“{other.estimate.title}”{where}"


def _may_draw(estimate: Technique, source: Source) -> bool:
    """Whether what it finds may be from a material. Tanks and the other plant techniques draw on none."""
    is_plant = isinstance(estimate, Multisubstance) and not isinstance(estimate, EachSubstance)
    return not (is_plant or source.fuels or source.forms_emissions)


def _drawn(estimate: Technique) -> set[str]:
    return {draw.material for draw in estimate.draws}


def _replaced_at(source: Source) -> set[str]:
    return {name for estimate in source.estimates for name in estimate.replaces or []}


def _is_near(one: Figure, other: Figure) -> bool:
    return not (one.exceeds(other + other * _NEAR) or (other - other * _NEAR).exceeds(one))
