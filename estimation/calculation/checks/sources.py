"""Checks on the rows of a source, and on how they sit together."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import combinations

from estimation.calculation.assessed import Assessment
from estimation.calculation.emissions import Emissions
from estimation.calculation.expected import kind_of
from estimation.calculation.results import Result, by_substance, kilograms
from estimation.calculation.source.estimates import Estimated
from estimation.core import display
from estimation.core.codes import TOTAL_VOC
from estimation.core.figures import Figure, constant
from estimation.core.findings import Finding, Place, finding
from estimation.inputs.report import Source
from estimation.site.rows import Published
from estimation.techniques import Balance, EachSubstance, Technique
from estimation.techniques._physics.tanks import Tank
from estimation.techniques.mass_balance import COUNTED_ELSEWHERE
from estimation.techniques.outlet_loading import OutletLoading
from estimation.techniques.total_loss import TotalLoss
from estimation.techniques.wastewater import Wastewater


def unfinished_rows(assessment: Assessment) -> Iterator[Finding]:
    for row in assessment.inputs.incomplete:
        yield finding("incomplete", row.message, row.place, subject=row.place.source or row.place.row)


def unanswered_sources(assessment: Assessment) -> Iterator[Finding]:
    """One with an unfinished row has that to see to first."""
    unfinished = {place.source for place in assessment.inputs.unfinished_places}
    for key, codes in assessment.open_at.items():
        if key not in unfinished:
            names = display.series((assessment.library.substances[code].short_name for code in codes), most=6)
            message = (
                f"{assessment.inputs.sources_by_key[key].title} may emit {names}. "
                "Give a figure, say that there is none, or say why it is not estimated."
            )
            gap = finding("source-unanswered", message, Place("sources", key, field="estimates"), subject=key)
            yield replace(gap, basis=" ".join(codes))


def empty_sources(assessment: Assessment) -> Iterator[Finding]:
    """With nothing entered, a source counts toward no threshold, and its kind cannot say what it holds."""
    busy = {place.source for place in assessment.inputs.unfinished_places} | assessment.open_at.keys()
    for source in assessment.inputs.sources:
        kind = kind_of(source, assessment.library)
        if not kind or source.key in busy or source.fuels or source.activities:
            continue
        if kind.burns_fuel:
            message, place = (
                f"{source.title} has no fuel. Add what it burns.",
                Place("sources", source.key, "", "fuels"),
            )
            yield finding("source-empty", message, place, subject=source.key, severity="error")
        elif not (source.estimates or source.materials or source.stated_none or source.not_estimated):
            message = f"Nothing is entered for {source.title}. Add an estimate, or say which materials it handles."
            yield finding("source-empty", message, Place("sources", source.key, field="estimates"), subject=source.key)


def too_many_hours(assessment: Assessment) -> Iterator[Finding]:
    available = assessment.inputs.period.hours
    for emissions in assessment.sources:
        source = emissions.source
        published: list[tuple[Place, Published]] = [
            *source.placed("fuels", source.fuels),
            *source.placed("activities", source.activities),
        ]
        runs = [(place, row.hours, "") for place, row in published]
        for place, hours, substance in (
            *runs,
            *((e.on.place, e.estimate.hours_run(), e.on.code) for e in emissions.estimates),
        ):
            if hours and hours.exceeds(available):
                message = f"{source.title} runs for {hours.to('h')}, but the period has only {available}."
                subject = substance or source.key
                yield finding("hours-exceed-period", message, place.at("hours"), substance=substance, subject=subject)


def unbilled_days(assessment: Assessment) -> Iterator[Finding]:
    for burnt in (burnt for emissions in assessment.sources for burnt in emissions.fuels):
        statement, about = burnt.row.statement, burnt.about
        if statement and statement.gaps and not burnt.row.uncovered:
            gaps = display.series(map(str, statement.gaps), "or", most=4)
            message = f"{about} has no bill for {gaps}. Nothing is counted for those days."
        elif statement and not statement.counted and not statement.are_bills:
            message = f"{about} has no delivery in the period, {statement.period}."
        else:
            continue
        figures = [burnt.row.quantity, constant(sum(month.unbilled for month in statement.months))]
        yield finding("bills-gap", message, burnt.place.at(statement.noun), subject=burnt.place.source, figures=figures)


def engines_without_fuel(assessment: Assessment) -> Iterator[Finding]:
    for source in assessment.inputs.sources:
        for row in source.activities:
            by_output = (
                assessment.library.processes[row.process].includes_fuel and row.quantity.unit.measure == "energy"
            )
            if by_output and not source.fuels:
                message = f"{source.title} is an engine given by its output. Add its fuel, which counts for Category 2."
                yield finding("missing-input", message, Place("sources", source.key, field="fuels"), subject=source.key)


def overlaps(assessment: Assessment) -> Iterator[Finding]:
    users: dict[str, dict[str, tuple[Source, Place, Figure]]] = {}
    for source in assessment.inputs.sources:
        for place, fuel in source.placed("fuels", source.fuels):
            if fuel.equipment:
                users.setdefault(fuel.equipment, {})[source.key] = source, place.at("equipment"), fuel.quantity
        for place, row in source.placed("activities", source.activities):
            users.setdefault(row.process, {})[source.key] = source, place.at("process"), row.quantity
    for one, other in combinations((assessment.library.processes[code] for code in sorted(users)), 2):
        whole, part = (one, other) if one.includes(other) else (other, one)
        if not whole.includes(part):
            continue
        wholes, parts = users[whole.code], users[part.code]
        subject, overlap = f"{whole.code} {part.code}", f"“{whole.name}” already covers “{part.name}”"
        for key in sorted(wholes.keys() & parts.keys()):
            source, place, _ = parts[key]
            yield finding("overlap", f"{source.title}: {overlap}. Remove one of them.", place, subject=subject)
        if apart := [parts[key] for key in sorted(parts) if any(other != key for other in wholes)]:
            names = display.series(source.title for source, _, _ in (*wholes.values(), *apart))
            message = f"{overlap}, and both are used ({names}). That counts twice unless they are separate plant."
            figures = [amount for _, _, amount in (*wholes.values(), *apart)]
            place = apart[0][1]
            yield finding("overlap", message, place, subject=subject, figures=figures, severity="warning")


def counted_twice(assessment: Assessment) -> Iterator[Finding]:
    for emissions in assessment.sources:
        source = emissions.source
        for place, estimate in ((estimated.on.place, estimated.estimate) for estimated in emissions.estimates):
            if isinstance(estimate, Balance) and _leaves_out_an_estimate(estimate, emissions):
                name = assessment.library.substances[estimate.substance].short_name
                message = (
                    f"{name} from {source.title}: “{estimate.title}” already holds what another estimate found. "
                    "Count that estimate among its outputs."
                )
                figure = kilograms(result for result in emissions.results if result.substance == estimate.substance)
                yield finding("counted-twice", message, place, substance=estimate.substance, figures=[figure])


def _leaves_out_an_estimate(balance: Balance, emissions: Emissions) -> bool:
    """A measurement, or one that stands for a row that the balance does."""
    replaced = set(balance.replaces or [])
    return not balance.outputs_to(COUNTED_ELSEWHERE) and any(
        other.estimate.is_measurement or replaced.intersection(other.estimate.replaces or [])
        for other in emissions.estimates
        if other.on.code == balance.substance and not isinstance(other.estimate, Balance)
        if other.reference not in balance.counts and not other.estimate.separate
    )


def small_replacements(assessment: Assessment) -> Iterator[Finding]:
    for emissions in assessment.sources:
        replaced = by_substance(
            entry.result for entry in emissions.replaced if entry.by.estimate and entry.result.origin.process
        )
        for code, published in replaced.items():
            results = [r for r in emissions.uncontrolled if r.substance == code and _stands_instead(r)]
            if not results or any(r.origin.estimate and r.origin.estimate.is_measurement for r in results):
                continue
            estimated, lost = kilograms(results), kilograms(published)
            if lost.exceeds(estimated * 10):
                message = (
                    f"{assessment.library.substances[code].short_name} from {emissions.source.title}: an estimate of "
                    f"{estimated} takes the place of a published figure of {lost}. Should it count as well instead?"
                )
                place = results[0].origin.place.at("replaces")
                yield finding("replaces-larger", message, place, substance=code, figures=[estimated, lost])


def _stands_instead(result: Result) -> bool:
    return result.to_air and result.origin.estimate is not None and not result.origin.estimate.is_additional


def burners_without_fuel(assessment: Assessment) -> Iterator[Finding]:
    """A roaster's factors include its burner's exhaust, which counts twice if its gas is on another source."""
    unfinished = {place.source for place in assessment.inputs.unfinished_places if place.part == "fuels"}
    for source in assessment.inputs.sources:
        processes = [
            assessment.library.processes[row.process]
            for row in source.activities
            if row.quantity.unit.measure != "energy"
        ]
        if any(process.includes_fuel for process in processes) and not source.fuels and source.key not in unfinished:
            message = (
                f"{source.title} has no fuel, but its published factors include a burner’s exhaust. If its fuel is "
                "entered on another source, that exhaust counts twice. If it is not entered at all, add it."
            )
            yield finding("burner-without-fuel", message, Place("sources", source.key, "", "fuels"), subject=source.key)


def repeated_analyses(assessment: Assessment) -> Iterator[Finding]:
    """An analysis stands for a whole stream of wastewater, so a second one may count it twice."""
    for emissions in assessment.sources:
        seen = set()
        for on in (e.on for e in emissions.estimates if isinstance(e.estimate, Wastewater) and not e.estimate.separate):
            if (on.code, on.to) in seen:
                message = f"{on.about} has more than one “{Wastewater.title}”, and they are added together."
                yield finding("estimate-repeated", message, on.place, substance=on.code)
            seen.add((on.code, on.to))


def limits_beside_figures(assessment: Assessment) -> Iterator[Finding]:
    """A limit adds by default, but it is often of the very stack that the source has another figure for."""
    for emissions in assessment.sources:
        for estimated in emissions.estimates:
            limit, on = estimated.estimate, estimated.on
            if not isinstance(limit, OutletLoading) or limit.says_how_it_combines:
                continue
            alike = (r for r in emissions.uncontrolled if (r.substance, r.to) == (on.code, on.to))
            if others := [result for result in alike if not isinstance(result.origin.estimate, OutletLoading)]:
                message = (
                    f"{on.about}: “{limit.title}” is added to the figure from “{others[0].origin.label}”. If they are "
                    "of one outlet, let one stand instead of the other."
                )
                place = on.place.at("replaces")
                yield finding("counted-twice", message, place, substance=on.code, figures=[kilograms(others)])


def unlike_draws(assessment: Assessment) -> Iterator[Finding]:
    """A balance of Total VOC holds the named VOCs of its materials, so their own balances must agree with it."""
    for emissions in assessment.sources:
        drawing = [e for e in emissions.estimates if e.estimate.draws and not isinstance(e.estimate, EachSubstance)]
        wholes = [estimated.estimate for estimated in drawing if estimated.on.code == TOTAL_VOC]
        held, is_all_lost = _parts_drawn(wholes), all(isinstance(w, TotalLoss) and not w.counts for w in wholes)
        for part in (e for e in drawing if e.on.code in assessment.library.named_vocs and wholes):
            own = _parts_drawn([part.estimate])
            if part.estimate.within_total is False or held.keys().isdisjoint(own):
                continue
            if any(share > held.get(material, 0) for material, share in own.items()):
                fault = "draws more than the balance of Total VOC does, so Total VOC is too low"
            elif is_all_lost and getattr(part.estimate, "outputs", None):
                fault = "has outputs that the total loss of Total VOC lacks, so Total VOC is too high"
            else:
                continue
            message = f"{part.on.about}: “{part.estimate.title}” {fault}. Make them agree."
            yield finding("implausible", message, part.on.place, substance=TOTAL_VOC)


def _parts_drawn(estimates: list[Technique]) -> dict[str, Decimal]:
    parts: dict[str, Decimal] = defaultdict(Decimal)
    for draw in (draw for estimate in estimates for draw in estimate.draws):
        parts[draw.material] += draw.part.value if draw.part else 1
    return parts


def shared_throughputs(assessment: Assessment) -> Iterator[Finding]:
    """Tanks that each take all of a material count it twice, unless it passes from one to the next."""
    first: dict[str, Estimated] = {}
    for each in (estimated for emissions in assessment.sources for estimated in emissions.estimates):
        if isinstance(tank := each.estimate, Tank) and tank.all_used and first.setdefault(tank.material, each) != each:
            message = (
                f"All of {each.on.materials[tank.material].title} is said to go through both "
                f"{first[tank.material].on.source_name} and {each.on.source_name}. If they share it, give each its "
                "throughput."
            )
            yield finding("estimate-repeated", message, each.on.place.at("all_used"))


def without_manual(assessment: Assessment) -> Iterator[Finding]:
    facility = assessment.inputs.facility
    if facility.anzsic and not facility.industry:
        message = (
            f"No industry manual in the library is used for ANZSIC class {facility.anzsic}. The site named its own "
            "sources, and the library has no factors for its processes, apart from burning fuel."
        )
        yield finding("no-manual", message, Place("facility", field="industries"))
