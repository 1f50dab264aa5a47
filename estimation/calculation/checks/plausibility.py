"""Warnings on what is possible to type and not to be. Each names the field and the likely slip."""

import re
from collections.abc import Iterator
from decimal import Decimal

from estimation.calculation.assessed import Assessment
from estimation.calculation.emissions import Emissions
from estimation.calculation.results import Result, kilograms
from estimation.core.codes import NITROGEN, PHOSPHORUS, SULFUR_DIOXIDE, TOTAL_VOC
from estimation.core.figures import Figure, constant, total
from estimation.core.findings import Finding, NoFigure, Place, finding
from estimation.library.tables.liquids import Liquid
from estimation.site.gases import DENSEST_VAPOUR, SULFUR_DIOXIDE_MASS, SULFUR_MASS
from estimation.site.materials import Content, Material
from estimation.techniques.fuel_analysis import FuelAnalysis
from estimation.techniques.wastewater import Wastewater

MOST_TIMES_THE_FACTOR, MOST_TIMES_THE_DEFAULT = 100, 10
STRONGEST_NUTRIENT, LEAST_WASTEWATER = constant(10, "g/L"), constant(1, "kL")
# This only catches a density that is out by the thousand between kg/L and kg/m3, so it is set very wide.
DENSEST = constant(50, "kg/L")
_ROUNDING = constant("1.05")
_ONE_PERCENT = Decimal("0.01")


def _implausible(message: str, place: Place, *figures: Figure) -> Finding:
    return finding("implausible", message, place, figures=figures)


def combustion_products(assessment: Assessment) -> Iterator[Finding]:
    """On a source that only burns fuel, an estimate is held against the published figure and the fuel's sulfur."""
    for emissions in assessment.sources:
        if not emissions.fuels or emissions.source.activities or emissions.source.forms_emissions:
            continue
        for estimated in emissions.estimates:
            code, on = estimated.on.code, estimated.on
            if code not in ("co", "nox", SULFUR_DIOXIDE) or not estimated.results:
                continue
            kg, place = kilograms(estimated.results), on.place.at(estimated.estimate.main_field)
            published = kilograms(entry for entry in estimated.displaced if isinstance(entry, Result))
            is_analysis = isinstance(estimated.estimate, FuelAnalysis)
            most = _most_sulfur_dioxide(emissions) if code == SULFUR_DIOXIDE and not is_analysis else None
            if published.value and kg.reaches(published * MOST_TIMES_THE_FACTOR):
                cause = f"over {MOST_TIMES_THE_FACTOR} times the published {published}"
            elif most and kg.exceeds(most * _ROUNDING):
                cause = f"more than the {most} that the fuel’s sulfur can give"
            else:
                continue
            yield _implausible(f"{on.about} is {kg}, which is {cause}. Is a unit wrong, such as g for mg?", place, kg)


def _most_sulfur_dioxide(emissions: Emissions) -> Figure | None:
    masses = []
    for burnt in emissions.fuels:
        if burnt.tonnes is None:
            return None
        if burnt.row.sulfur_percent or burnt.row.hydrogen_sulfide:
            try:
                masses.append(burnt.sulfur_dioxide())
            except NoFigure:
                return None
        elif burnt.fuel.sulfur_percent:
            masses.append(burnt.tonnes * burnt.fuel.sulfur_percent / 100 * SULFUR_DIOXIDE_MASS / SULFUR_MASS)
        else:
            return None
    return total(masses)


def wastewater(assessment: Assessment) -> Iterator[Finding]:
    for estimated in (estimated for emissions in assessment.sources for estimated in emissions.estimates):
        on, row = estimated.on, estimated.estimate
        if not isinstance(row, Wastewater):
            continue
        volume = total((sample.volume for sample in row.samples), "L")
        if volume.value and LEAST_WASTEWATER.exceeds(volume):
            message = f"{on.about}: the year’s wastewater comes to only {volume}. Is it in kL or ML?"
            yield _implausible(message, on.place.at("samples.0.volume"), volume)
        for index, sample in enumerate(row.samples if on.code in (NITROGEN, PHOSPHORUS) else []):
            if sample.concentration.exceeds(STRONGEST_NUTRIENT):
                message = f"{on.about}: {sample.concentration} is more than wastewater holds. Is it in mg/L or µg/L?"
                yield _implausible(message, on.place.at(f"samples.{index}.concentration"), sample.concentration)
                break


def fractions_for_percentages(assessment: Assessment) -> Iterator[Finding]:
    for source in assessment.inputs.sources:
        for place, control in source.placed("controls", source.controls):
            for field in ("capture", "removal", "uptime"):
                if (share := getattr(control, field)) and 0 < share.value <= _ONE_PERCENT:
                    meant = Figure(share.value * 100, share.unit)
                    message = f"A control at {source.title} has {share} for “{share.name}”. Was {meant} meant?"
                    yield _implausible(message, place.at(field), share)


def small_shares(assessment: Assessment) -> Iterator[Finding]:
    """A product called "Ethanol 96%" with a share of 0.96% has had a fraction typed for a percentage."""
    library, screening = assessment.library, assessment.screening
    for material in assessment.inputs.materials:
        for index, row in enumerate(material.contents):
            gives_a_strength = re.search(r"\d ?%", f"{material.title} {row.name or ''}")
            if not (gives_a_strength and row.share.unit.symbol.startswith("%") and 0 < row.share.value < _ONE_PERCENT):
                continue
            codes = [row.substance, *([TOTAL_VOC] if row.substance in library.named_vocs else [])]
            if any(_would_trip(code, material, row, assessment) for code in codes if code in screening.use.known):
                meant = Figure(row.share.value * 100, row.share.unit)
                message = (
                    f"{material.title} has a share of {row.share}. Was {meant} meant? That would reach a threshold."
                )
                yield _implausible(message, material.place.at(f"contents.{index}.share"), row.share)


def _would_trip(code: str, material: Material, row: Content, assessment: Assessment) -> bool:
    library, known = assessment.library, assessment.screening.use.known[code]
    threshold = library.threshold(library.substances[code].use_category or "", "use")
    try:
        more = material.holding(row, library) * 99
    except NoFigure:
        return False
    return threshold is not None and threshold.limit.exceeds(known) and (known + more).reaches(threshold.limit)


def cas_numbers(assessment: Assessment) -> Iterator[Finding]:
    """A CAS number finds the vapour pressure, so that of another substance gives a wrong one."""
    library = assessment.library
    for material in assessment.inputs.materials:
        for index, row in enumerate(material.contents):
            listed = library.table(Liquid).where("cas", row.cas) if row.cas else []
            if listed and (code := listed[0].substance) and code != row.substance:
                name = library.substances[code].short_name
                message = f"{material.title}: {row.cas} is the CAS number of {name}, but it is not entered as that."
                yield _implausible(message, material.place.at(f"contents.{index}.cas"))


def site_values(assessment: Assessment) -> Iterator[Finding]:
    for material in assessment.inputs.materials:
        if (density := material.density) and density.unit.measure == DENSEST.unit.measure:
            is_liquid = material.used.unit.symbol in ("L", "kL")
            if density.exceeds(DENSEST) or (is_liquid and DENSEST_VAPOUR.exceeds(density)):
                message = f"{material.title} has a density of {density}. Are kg/L and kg/m³ the wrong way round?"
                yield _implausible(message, material.place.at("density"), density)
    for burnt in (burnt for emissions in assessment.sources for burnt in emissions.fuels if not burnt.is_vapour):
        for field in ("density", "energy_content"):
            own, usual = getattr(burnt.row, field), getattr(burnt.fuel, field)
            is_alike = own and usual and own.unit.measure == usual.unit.measure
            if is_alike and (
                own.exceeds(usual * MOST_TIMES_THE_DEFAULT) or usual.exceeds(own * MOST_TIMES_THE_DEFAULT)
            ):
                message = f"{burnt.about} is given as {own}, and is usually about {usual}. Is the unit wrong?"
                yield _implausible(message, burnt.place.at(field), own)
