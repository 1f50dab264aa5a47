"""Checks on the reportable substances' totals, and on the factors behind them."""

from collections.abc import Iterator

from estimation.calculation.assessed import Assessment
from estimation.calculation.results import kilograms
from estimation.core import display
from estimation.core.codes import MAIN_COMBUSTION_PRODUCTS, PM10, PM25
from estimation.core.findings import Finding, Place, finding
from estimation.techniques import Technique


def without_figure(assessment: Assessment) -> Iterator[Finding]:
    for code, total in assessment.substances.items():
        if not (total.has_figure or total.waits_for or total.not_estimated) and code not in assessment.inputs.reasons:
            message = f"{total.name} must be reported, and has no figure. Estimate it, or say why there is none."
            yield finding("not-estimated", message, Place("substances", row=code), substance=code)


def fine_dust_over_coarse(assessment: Assessment) -> Iterator[Finding]:
    fine, coarse = ([r for r in assessment.results.get(code, []) if r.to_air] for code in (PM25, PM10))
    stated_none = PM10 in assessment.substances and assessment.substances[PM10].air_point == 0
    waits = any(total.waits_for for code in (PM25, PM10) if (total := assessment.substances.get(code)))
    if fine and (coarse or stated_none) and not waits and kilograms(fine).exceeds(kilograms(coarse)):
        message = f"PM2.5 to air, {kilograms(fine)}, is more than the PM10 that it is part of, {kilograms(coarse)}."
        yield finding("pm25-exceeds-pm10", message, Place("substances", row=PM25), substance=PM25)


def unestimated_fuels(assessment: Assessment) -> Iterator[Finding]:
    """A total must not look whole when it comes from a forklift, and the main fuel has no figure."""
    expected = [code for code in MAIN_COMBUSTION_PRODUCTS if assessment.results.get(code)]
    for emissions in assessment.sources:
        for burnt in emissions.fuels:
            if not burnt.tonnes or not (burnt.tonnes * 10).exceeds(assessment.screening.fuel_burnt):
                continue
            covered = {
                result.substance
                for result in emissions.uncontrolled
                if result.origin.place == burnt.place or not result.origin.is_equipment
            } | {row.substance for row in emissions.source.not_estimated}
            if absent := [assessment.library.substances[code].short_name for code in expected if code not in covered]:
                message = (
                    f"{burnt.fuel.name} at {burnt.source_name} is {burnt.tonnes} of the fuel burnt, but has no figure "
                    f"for {display.series(absent)}. Choose its equipment, or add an estimate."
                )
                place, subject = burnt.place.at("equipment"), emissions.source.key
                yield finding("fuel-unestimated", message, place, subject=subject, figures=[burnt.tonnes])


def factors_to_flag(assessment: Assessment) -> Iterator[Finding]:
    foreign: dict[str, tuple[Place, dict[str, None]]] = {}  # By process, with its documents.
    techniques: dict[str, tuple[Place, Technique]] = {}
    for results in assessment.results.values():
        for result in (ancestor for reported in results for ancestor in reported.lineage()):
            factor, origin = result.factor, result.origin
            if factor and factor.caution:
                name = assessment.library.substances[factor.substance].short_name
                message = f"The {name} factor for “{origin.label}” is doubtful. {factor.caution}"
                yield finding("doubtful-factor", message, origin.place, subject=factor.substance, figures=[result.kg])
            if factor and factor.is_outside_npi_manuals:
                foreign.setdefault(factor.process, (origin.place, {}))[1][factor.document] = None
            if origin.estimate and origin.estimate.is_outside_npi_manuals:
                techniques.setdefault(origin.estimate.technique, (origin.place, origin.estimate))
    for code, (place, technique) in techniques.items():
        message = (
            f"“{technique.title}” is a technique from outside the NPI’s manuals. Its basis: {technique.reference}."
        )
        yield finding("outside-npi-manuals", message, place, subject=code)
    for process, (place, documents) in foreign.items():
        message = (
            f"“{assessment.library.process_names[process]}” has factors from outside the NPI’s manuals: "
            f"{display.series(documents, most=3)}. Your agency may need to agree to them."
        )
        yield finding("outside-npi-manuals", message, place, subject=process)


def missing_factors(assessment: Assessment) -> Iterator[Finding]:
    for code, total in assessment.substances.items():
        if total.lacking_from:
            partial = " The total is partial." if total.is_partial else ""
            message = f"{total.name} has no figure from {display.series(total.lacking_from)}.{partial}"
            yield finding("no-factor", message, Place("substances", row=code), substance=code)
