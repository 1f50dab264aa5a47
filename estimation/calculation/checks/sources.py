"""Checks on the rows of a source, and on how they sit together."""

from collections.abc import Iterator
from itertools import combinations

from estimation.calculation.assessed import Assessment
from estimation.calculation.results import Result, by_substance, kilograms
from estimation.core import display
from estimation.core.codes import TOTAL_VOC
from estimation.core.figures import Figure, constant
from estimation.core.findings import Finding, Place, finding
from estimation.inputs.report import Source
from estimation.site.rows import Published


def unfinished_rows(assessment: Assessment) -> Iterator[Finding]:
    for row in assessment.inputs.incomplete:
        yield finding("incomplete", row.message, row.place, subject=row.place.source or row.place.row)


def too_many_hours(assessment: Assessment) -> Iterator[Finding]:
    available = assessment.inputs.period.hours
    for source in assessment.inputs.sources:
        published: list[tuple[Place, Published]] = [
            *source.placed("fuels", source.fuels),
            *source.placed("activities", source.activities),
        ]
        runs = [(place, row.hours, "") for place, row in published] + [
            (place, estimate.hours_run(), estimate.substance)
            for place, estimate in source.placed("estimates", source.estimates)
        ]
        for place, hours, substance in runs:
            if hours and hours.exceeds(available):
                message = f"{source.title} runs for {hours.to('h')}, but the period has only {available}."
                subject = substance or source.key
                yield finding("hours-exceed-period", message, place.at("hours"), substance=substance, subject=subject)


def unbilled_days(assessment: Assessment) -> Iterator[Finding]:
    for burnt in (burnt for emissions in assessment.sources for burnt in emissions.fuels):
        statement, about = burnt.row.statement, f"{burnt.fuel.name} at {burnt.source_name}"
        if statement and statement.gaps:
            gaps = display.series(map(str, statement.gaps), "or", most=4)
            message = f"{about} has no bill for {gaps}. Nothing is counted for those days."
        elif statement and not statement.counted:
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
        measured = {estimate.substance for estimate in source.estimates if estimate.is_measurement}
        for place, estimate in source.placed("estimates", source.estimates):
            if estimate.substance in measured and estimate.accounts_for_all:
                name = assessment.library.substances[estimate.substance].short_name
                message = (
                    f"{name} from {source.title}: “{estimate.title}” already holds what the measurement found. "
                    "Use a mass balance with the measured amount as an output that is counted by another estimate."
                )
                figure = kilograms(result for result in emissions.results if result.substance == estimate.substance)
                yield finding("counted-twice", message, place, substance=estimate.substance, figures=[figure])


def small_replacements(assessment: Assessment) -> Iterator[Finding]:
    for emissions in assessment.sources:
        replaced = by_substance(entry.result for entry in emissions.replaced if entry.by.estimate)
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
                place = results[0].origin.place.at("adds")
                yield finding("replaces-larger", message, place, substance=code, figures=[estimated, lost])


def _stands_instead(result: Result) -> bool:
    return result.to_air and result.origin.estimate is not None and not result.origin.estimate.is_additional


def voc_parts_over_total(assessment: Assessment) -> Iterator[Finding]:
    for emissions in assessment.sources:
        for voc_sum in (result for result in emissions.results if result.origin.place.part == "sources"):
            own = [entry.result for entry in emissions.replaced if entry.by is voc_sum.origin]
            if deliberate := [result for result in own if not result.origin.is_equipment]:
                message = (
                    f"{emissions.source.title}: the named VOCs come to {voc_sum.kg}, which is more than its Total VOC "
                    f"of {kilograms(own)}. Their sum is reported as the Total VOC."
                )
                place, figures = deliberate[0].origin.place, [voc_sum.kg, kilograms(own)]
                yield finding("voc-parts-exceed-total", message, place, substance=TOTAL_VOC, figures=figures)
