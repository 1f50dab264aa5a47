"""Checks on the thresholds, and on what they were screened with."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from math import prod
from typing import TYPE_CHECKING

from estimation import display
from estimation.emissions import emissions_of
from estimation.findings import Finding, NoFigure, Place, finding
from estimation.fuels import Burnt, Lean
from estimation.results import Result, by_substance, kilograms
from estimation.thresholds import Category, Screening
from estimation.units import unit

if TYPE_CHECKING:
    from estimation.assessment import Assessment


def unknown_categories(assessment: Assessment) -> Iterator[Finding]:
    for category in assessment.screening.categories:
        if category.state == "unknown":
            unknown = [measure for measure in category.measures if measure.state == "unknown"]
            needed = display.series(f"“{measure.name}”" for measure in unknown)
            message = f"Category {category.code} cannot be decided without a figure for {needed}."
            yield finding(
                "screening-incomplete", message, Place("energy", field=unknown[0].code), subject=category.code
            )


def unweighed_fuels(assessment: Assessment) -> Iterator[Finding]:
    for emissions in assessment.sources:
        for burnt in emissions.fuels:
            try:
                burnt.amount_in(unit("t"))
            except NoFigure as lack:
                about = f"{burnt.fuel.name} at {burnt.source_name}"
                yield lack.finding(about, burnt.place, subject=emissions.source.key)


def _tripped_on_use(assessment: Assessment) -> set[str]:
    categories = [category for category in assessment.screening.categories if category.code.startswith("1")]
    return {measure.code for category in categories for measure in category.measures if measure.state == "over"}


def raised_use(assessment: Assessment) -> Iterator[Finding]:
    use, tripped = assessment.screening.use, _tripped_on_use(assessment)
    for code, known in use.raised_from.items():
        if code in tripped:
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
        for result in (*emissions.uncontrolled, *(entry.result for entry in emissions.replaced))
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


def deciding_assumptions(assessment: Assessment) -> Iterator[Finding]:
    """Screen again with the fuels' defaults at each corner of their ranges, unless no category is close enough."""
    inputs, library, screening = assessment.inputs, assessment.library, assessment.screening
    assumed = [burnt for emissions in assessment.sources for burnt in emissions.fuels if burnt.assumed_ranges]
    swing = max(map(_swing, assumed), default=Decimal(1))
    by_rate = any(burnt.row.rate for burnt in assumed)  # A rate is among the measures only once it is over.
    if not assumed or not (by_rate or any(_could_change(category, swing) for category in screening.categories)):
        return
    affected = {burnt.place.source for burnt in assumed}
    for ends in ((0, 1), (1, 0), (0, 0), (1, 1)):
        sources = [
            emissions_of(emissions.source, inputs, library, Lean(*ends))
            if emissions.source.key in affected
            else emissions
            for emissions in assessment.sources
        ]
        if changed := sorted(set(Screening(inputs, sources, library).tripped) ^ set(screening.tripped)):
            heaviest = max(assumed, key=lambda burnt: burnt.tonnes.value if burnt.tonnes else 0)
            fuels = display.series(burnt.fuel.name for burnt in assumed)
            message = (
                f"Category {display.series(changed)} is decided by the default density or energy content of {fuels}. "
                "Other published values would change the outcome, so enter your supplier's figures."
            )
            field = "energy_content" if heaviest.row.quantity.unit.measure == "energy" else "density"
            figures = [screening.fuel_burnt]
            place = heaviest.place.at(field)
            yield finding("assumption-decides-threshold", message, place, subject=" ".join(changed), figures=figures)
            return


def _swing(burnt: Burnt) -> Decimal:
    """The most by which moving a fuel's defaults can multiply or divide any figure that rests on them."""
    spans = [(default.to(span.unit).value, *span.ends) for default, span in burnt.assumed_ranges]
    return prod((max(span) / max(min(span), Decimal("1e-30")) for span in spans), start=Decimal(1))


def _could_change(category: Category, swing: Decimal) -> bool:
    shares = [measure.share for measure in category.measures if measure.share is not None]
    return 1 / swing <= max(shares, default=Decimal(0)) <= swing


def near_thresholds(assessment: Assessment) -> Iterator[Finding]:
    for category in assessment.screening.categories:
        for measure in category.measures:
            if measure.is_near:
                message = f"Category {category.code} is within 10% of its limit. {measure.reason}."
                yield finding("near-threshold", message, Place("thresholds", row=measure.code), subject=category.code)
