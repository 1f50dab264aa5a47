"""Checks on the thresholds, and on what they were screened with."""

from collections.abc import Iterator

from estimation.calculation.assessed import Assessment
from estimation.calculation.results import Result, by_substance, kilograms
from estimation.core import display
from estimation.core.findings import Finding, NoFigure, Place, finding
from estimation.core.units import unit


def unknown_categories(assessment: Assessment) -> Iterator[Finding]:
    """An unfinished row or a negative balance leaves a category unknown too, but its own error says all there is."""
    said = {*assessment.inputs.unfinished_places}
    said |= {gap.finding.place for e in assessment.sources for gap in e.gaps if gap.finding.code != "missing-input"}
    for category in assessment.screening.categories:
        unknown = [m for m in category.measures if m.state == "unknown" and m.waits_for not in said]
        if category.state == "unknown" and unknown:
            needed = display.series((f"“{measure.name}”" for measure in unknown), most=4)
            message = f"Category {category.code} cannot be decided without a figure for {needed}."
            place = unknown[0].waits_for or Place("energy", field=unknown[0].code)
            yield finding("screening-incomplete", message, place, subject=category.code)


def unweighed_fuels(assessment: Assessment) -> Iterator[Finding]:
    for emissions in assessment.sources:
        for burnt in emissions.fuels:
            try:
                burnt.amount_in(unit("t"))
            except NoFigure as lack:
                yield lack.finding(burnt.about, burnt.place, subject=emissions.source.key)


def _tripped_on_use(assessment: Assessment) -> set[str]:
    categories = [category for category in assessment.screening.categories if category.code.startswith("1")]
    return {measure.code for category in categories for measure in category.measures if measure.state == "over"}


def raised_use(assessment: Assessment) -> Iterator[Finding]:
    use, tripped = assessment.screening.use, _tripped_on_use(assessment)
    for code, known in use.raised_from.items():
        if code in tripped and code not in assessment.screening.withheld:
            message = (
                f"{assessment.library.substances[code].short_name}: {use.kg[code]} is emitted and transferred, "
                f"but only {known} is in materials or formed. Is a material missing, or an estimate too high?"
            )
            yield finding("exceeds-use", message, Place("materials"), substance=code, figures=[use.kg[code], known])


def missing_materials(assessment: Assessment) -> Iterator[Finding]:
    library, tripped = assessment.library, _tripped_on_use(assessment)
    unexplained: list[Result] = [
        result
        for emissions in assessment.sources
        for result in (*emissions.uncontrolled, *(entry.result for entry in emissions.replaced if entry.by.estimate))
        if result.factor and not result.formed and result.kg.value > 0
    ]
    for code, results in by_substance(unexplained).items():
        substance = library.substances[code]
        in_materials = assessment.inputs.has_material_with(code, library)
        if substance.use_category in ("1", "1a") and code not in tripped and not in_materials:
            processes = display.series(f"“{result.origin.label}”" for result in results)
            message = (
                f"{substance.short_name} is emitted by {processes}, but no material contains it. "
                "Add the material, since its use may reach the threshold."
            )
            yield finding("material-missing", message, Place("materials"), subject=code, figures=[kilograms(results)])


def near_thresholds(assessment: Assessment) -> Iterator[Finding]:
    for category in assessment.screening.categories:
        for measure in category.measures:
            if measure.is_near:
                message = f"Category {category.code} is within 10% of its limit. {measure.reason}."
                yield finding("near-threshold", message, Place("thresholds", row=measure.code), subject=category.code)
