"""Total VOC: which named VOCs are parts of a source's own figure for it, and which are added to that."""

from dataclasses import replace

from estimation.calculation.results import Origin, Result, by_destination, derived, kilograms
from estimation.calculation.source.controls import Controls
from estimation.calculation.source.estimates import Estimated
from estimation.calculation.trace import Fate, Trace
from estimation.core import display
from estimation.core.codes import AIR, MEDIA, TOTAL_VOC
from estimation.core.doubts import Doubt
from estimation.core.figures import Figure
from estimation.core.findings import Place, answer, finding
from estimation.library import Library
from estimation.techniques._physics.vapour import OfVapour


class NamedVocs:
    def __init__(self, trace: Trace, estimates: list[Estimated]):
        self._trace, self._named = trace, trace.library.named_vocs
        self._displaced = {e.origin: {entry.origin.place for entry in e.displaced} for e in estimates}
        self._asked: set[Place] = set()

    def placed(self, results: list[Result]) -> list[Result]:
        """The results, with each named VOC marked with the Total VOC figures that it is `within`."""
        wholes = by_destination(result for result in results if result.substance == TOTAL_VOC)
        return [
            replace(result, within=self._within(result, wholes[result.to]))
            if result.substance in self._named and result.to in wholes
            else result
            for result in results
        ]

    def _within(self, part: Result, wholes: list[Result]) -> tuple[Origin, ...]:
        stated = self._stated(part.origin)
        if TOTAL_VOC in part.carriers or stated:
            return tuple(whole.origin for whole in wholes)
        if stated is False:
            return ()
        if holding := [whole.origin for whole in wholes if self._have_one_source(part.origin, whole.origin)]:
            return tuple(holding)
        estimate = part.origin.estimate
        others = [whole for whole in wholes if not whole.origin.is_equipment and not _is_of_own_mixture(whole)]
        if others and not (estimate and estimate.is_additional) and part.to in MEDIA:
            self._ask(part, others)
        return ()

    def _stated(self, origin: Origin) -> bool | None:
        if origin.estimate:
            return origin.estimate.within_total
        rows = self._trace.source.placed(origin.place.part, getattr(self._trace.source, origin.place.part))
        return next((row.within_total for place, row in rows if place == origin.place), None)

    def _have_one_source(self, part: Origin, whole: Origin) -> bool:
        """Whether both come from one row's table or take the place of it, or come from one material or one test."""
        if not self._rows(part).isdisjoint(self._rows(whole)):
            return True
        one, other = part.estimate, whole.estimate
        if not (one and other):
            return False
        materials = {draw.material for draw in one.draws} & {draw.material for draw in other.draws}
        is_one_vapour = isinstance(one, OfVapour) and one.has_vapour_of(other)
        return bool(materials) or is_one_vapour or (one.group is not None and one.group == other.group)

    def _rows(self, origin: Origin) -> set[Place]:
        burners = (entry.result.origin.place for entry in self._trace.replaced if entry.by is origin)
        return {origin.place, *self._displaced.get(origin, ()), *burners}

    def _ask(self, part: Result, wholes: list[Result]) -> None:
        place = part.origin.place.at("within_total")
        if place not in self._asked:
            self._asked.add(place)
            question = (
                f"{self._trace.about(part.substance)}: is it a part of the Total VOC from "
                f"{display.series(f'“{whole.origin.label}”' for whole in wholes)}, or a further emission?"
            )
            answers = answer("It is a part of that figure", place, True), answer("It is added to it", place, False)
            self._trace.doubts.append(Doubt(place, question, answers, part.substance))

    def separated(self, results: list[Result], controls: Controls) -> list[Result]:
        """A part that the devices treat unlike the rest is taken out of the total, to be added to it afterwards."""
        for to in AIR if self._trace.source.controls else ():
            untreated = [r for r in results if r.to == to and r.before_control]
            wholes = [r for r in untreated if r.substance == TOTAL_VOC and not r.worked_back]
            origins = {whole.origin for whole in wholes}
            parts = [r for r in untreated if not origins.isdisjoint(r.within)]
            usual = controls.treatment_of(wholes[0], results) if parts else None
            if unlike := [part for part in parts if controls.treatment_of(part, results) != usual]:
                rest = self._rest(wholes, unlike)
                results = [replace(r, within=()) if r in unlike else r for r in results if r not in wholes] + [rest]
        return results

    def _rest(self, wholes: list[Result], parts: list[Result]) -> Result:
        whole, about = kilograms(wholes), self._trace.about(TOTAL_VOC)
        self._check_parts(parts, wholes)
        kg = (whole - kilograms(parts)).at_least(whole * 0).named(f"{about}, less the VOCs that are treated apart")
        rest = replace(derived(TOTAL_VOC, kg, wholes[0].origin, wholes), before_control=True)
        taken = (whole - kg).named(f"{about}, carried as named VOCs")
        self._trace.enter(Fate.REPLACED, rest, taken, self._trace.own_origin("Its named VOCs, which are treated apart"))
        return rest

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


def _is_of_own_mixture(whole: Result) -> bool:
    """A technique of several substances names every part of its own total."""
    return whole.origin.estimate is not None and not whole.origin.estimate.substance


def formed_voc(formed: list[Result], library: Library) -> list[Figure]:
    """A source's formed Total VOC, or its parts if they are more, and the formed VOCs that are added to it."""
    own = [result for result in formed if result.substance == TOTAL_VOC]
    named = [result for result in formed if result.substance in library.named_vocs]
    parts = [result for result in named if result.within]
    counted = named if kilograms(parts).exceeds(kilograms(own)) else own + [r for r in named if not r.within]
    return [result.kg for result in counted]
