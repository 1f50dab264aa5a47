"""Total VOC: which named VOCs are parts of a source's own figure for it, and which are added to that."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import replace

from estimation.calculation.results import Origin, Result, by_destination, derived, grouped, kilograms
from estimation.calculation.source.controls import Controls
from estimation.calculation.source.devices import Fitted
from estimation.calculation.source.estimates import Estimated
from estimation.calculation.source.work_back import Outlet
from estimation.calculation.trace import Fate, Trace
from estimation.core import display
from estimation.core.codes import MEDIA, TOTAL_VOC
from estimation.core.doubts import Doubt
from estimation.core.figures import Figure
from estimation.core.findings import Place, answer, finding
from estimation.library import Library
from estimation.techniques import EachSubstance
from estimation.techniques._physics.vapour import OfVapour


class NamedVocs:
    def __init__(self, trace: Trace, estimates: list[Estimated]):
        self._trace, self._named = trace, trace.library.named_vocs
        self._asked: set[Place] = set()
        self._under: dict[Origin, set[Origin]] = defaultdict(set)  # The rows that each has taken a figure's place in.
        for entry in trace.replaced:
            self._under[entry.by].add(entry.result.origin)
        for estimated in estimates:
            self._under[estimated.origin].update((entry.origin for entry in estimated.displaced), estimated.succeeds)

    def placed(self, results: list[Result]) -> list[Result]:
        """The results, with each named VOC marked with the Total VOC figures that it is `within`."""
        placed: dict[Result, Result] = {}
        for here in by_destination(results).values():
            if wholes := [result.origin for result in here if result.substance == TOTAL_VOC]:
                parts = [result for result in here if result.substance in self._named]
                placed |= {part: replace(part, within=within) for part, within in self._holders(parts, wholes)}
        return [placed.get(result, result) for result in results]

    def _holders(self, parts: list[Result], wholes: list[Origin]) -> Iterator[tuple[Result, tuple[Origin, ...]]]:
        by_root = defaultdict(list)
        for whole in wholes:
            for root in self._roots(whole):
                by_root[root].append(whole)
        unexplained = [whole for whole in wholes if not whole.is_equipment and not _names_its_parts(whole)]
        for part in parts:
            stated, estimate = self._stated(part.origin), part.origin.estimate
            if TOTAL_VOC in part.carriers or stated:
                yield part, tuple(wholes)
            elif stated is False:
                continue
            elif holding := [whole for root in self._roots(part.origin) for whole in by_root[root]]:
                yield part, tuple(holding)
            elif unexplained and part.to in MEDIA and not (estimate and estimate.is_additional):
                self._ask(part, unexplained)

    def _stated(self, origin: Origin) -> bool | None:
        if origin.estimate:
            return origin.estimate.within_total
        rows = self._trace.source.placed(origin.place.part, getattr(self._trace.source, origin.place.part))
        return next((row.within_total for place, row in rows if place == origin.place), None)

    def _roots(self, origin: Origin) -> Iterator[Hashable]:
        """What a figure comes from: its row, the rows that it stands instead of, its materials and its test."""
        yield origin.place
        for replaced in self._under[origin]:
            yield from (row.place for row in (replaced, *self._under.get(replaced, ())))
        if estimate := origin.estimate:
            if not isinstance(estimate, EachSubstance):  # That has its own parts, so another draw is a further one.
                yield from (("material", draw.material) for draw in estimate.draws)
            if estimate.group:
                yield "test", estimate.group
            if isinstance(estimate, OfVapour) and estimate.material:
                yield estimate.technique, estimate.material

    def _ask(self, part: Result, wholes: list[Origin]) -> None:
        place = part.origin.place.at("within_total")
        if place not in self._asked:
            self._asked.add(place)
            question = (
                f"{self._trace.about(part.substance)}: is it a part of the Total VOC from "
                f"{display.series(f'“{whole.label}”' for whole in wholes)}, or a further emission?"
            )
            answers = answer("It is a part of that figure", place, True), answer("It is added to it", place, False)
            self._trace.doubts.append(Doubt(place, question, answers, part.substance))

    def separated_at_outlet(self, results: list[Result], devices: list[Fitted]) -> list[Result]:
        """A measured part that passed other devices than the rest is taken out of the total, and worked back alone."""
        measured = [result for result in results if result.measured_after_control] if devices else []
        treatments = {result: Outlet(result, devices).devices for result in measured}
        for whole in (result for result in measured if result.substance == TOTAL_VOC):
            parts = [result for result in results if result in treatments and whole.origin in result.within]
            results = self._separated(results, [whole], parts, treatments)
        return results

    def separated(self, results: list[Result], controls: Controls) -> list[Result]:
        """A part that the devices treat unlike the rest is taken out of the total, to be added to it afterwards."""
        if not (self._trace.source.controls and any(result.within for result in results)):
            return results
        treatments = controls.treatments(results)
        treatable = (r for r in results if r.to_air and (r.before_control or r.allows_for_control))
        for alike in grouped(treatable, lambda result: (result.to, result.before_control)).values():
            wholes = [result for result in alike if result.substance == TOTAL_VOC and not result.worked_back]
            origins = {whole.origin for whole in wholes}
            parts = [result for result in alike if not origins.isdisjoint(result.within)]
            before, results = results, self._separated(results, wholes, parts, treatments)
            if results is not before:
                rest = results[-1]
                taken = (kilograms(wholes) - rest.kg).named(f"{self._trace.about(TOTAL_VOC)}, carried as named VOCs")
                by = self._trace.own_origin("Its named VOCs, which are treated apart")
                self._trace.enter(Fate.REPLACED, rest, taken, by)
        return results

    def _separated(
        self, results: list[Result], wholes: list[Result], parts: list[Result], treatments: Mapping[Result, object]
    ) -> list[Result]:
        """The results, with the unnamed rest last in place of the wholes, if any part is treated unlike them."""
        if not (unlike := [part for part in parts if treatments[part] != treatments[wholes[0]]]):
            return results
        self._check_parts(unlike, wholes)
        whole, first = kilograms(wholes), wholes[0]
        kg = (whole - kilograms(unlike)).at_least(whole * 0)
        kg = kg.named(f"{self._trace.about(TOTAL_VOC)}, less the VOCs that are treated apart")
        rest = replace(
            derived(TOTAL_VOC, kg, first.origin, wholes),
            formed=first.formed,
            before_control=first.before_control,
            allows_for_control=first.allows_for_control,
            measured_after_control=first.measured_after_control,
        )
        freed, gone = {part: replace(part, within=()) for part in unlike}, set(wholes)
        return [*(freed.get(result, result) for result in results if result not in gone), rest]

    def summed(self, results: list[Result]) -> list[Result]:
        """In each medium, Total VOC is its own figure, or its parts if they are more, and the VOCs that are added."""
        named = by_destination(result for result in results if result.substance in self._named)
        own = by_destination(result for result in results if result.substance == TOTAL_VOC)
        for to in filter(named.__contains__, MEDIA):
            wholes, parts = own.get(to, []), [result for result in named[to] if result.within]
            is_outgrown = not wholes or kilograms(parts).exceeds(kilograms(wholes))
            if not (terms := named[to] if is_outgrown else [result for result in named[to] if not result.within]):
                continue
            how = "as the sum of its named VOCs" if is_outgrown else "its further named VOCs"
            origin = self._trace.own_origin("Sum of the named VOCs" if is_outgrown else "Further named VOCs")
            kg = kilograms(terms).named(f"{self._trace.about(TOTAL_VOC)}, {how} ({MEDIA[to].lower()})")
            voc_sum = derived(TOTAL_VOC, kg, origin, terms)
            self._trace.enter(Fate.FORMED, voc_sum)
            superseded = wholes if is_outgrown else []
            self._check_parts(parts, superseded)
            for result in superseded:
                self._trace.replace(result, origin)
            results = [result for result in results if result not in superseded] + [voc_sum]
        return results

    def _check_parts(self, parts: list[Result], wholes: list[Result]) -> None:
        deliberate = [whole for whole in wholes if not whole.origin.is_equipment]
        if deliberate and (named := kilograms(parts)).exceeds(own := kilograms(wholes)):
            message = (
                f"{self._trace.source.title}: the named VOCs come to {named}, which is more than its Total VOC of "
                f"{own}. Their sum is reported as the Total VOC."
            )
            place = deliberate[0].origin.place
            warning = finding("voc-parts-exceed-total", message, place, substance=TOTAL_VOC, figures=[named, own])
            self._trace.findings.append(warning)


def _names_its_parts(whole: Origin) -> bool:
    """A technique of several substances names every part of its own total."""
    return whole.estimate is not None and not whole.estimate.substance


def formed_voc(formed: list[Result], library: Library) -> list[Figure]:
    """A source's formed Total VOC, or its parts if they are more, and the formed VOCs that are added to it."""
    own = [result for result in formed if result.substance == TOTAL_VOC]
    named = [result for result in formed if result.substance in library.named_vocs]
    parts = [result for result in named if result.within]
    counted = named if kilograms(parts).exceeds(kilograms(own)) else own + [r for r in named if not r.within]
    return [result.kg for result in counted]
