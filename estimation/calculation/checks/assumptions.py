"""Whether the categories rest on the library's default densities and energy contents."""

from collections.abc import Iterator
from decimal import Decimal
from math import prod

from estimation.calculation.assessed import Assessment
from estimation.calculation.emissions import Emissions, emissions_of
from estimation.calculation.thresholds import Category, Screening
from estimation.core import display
from estimation.core.codes import TOTAL_VOC
from estimation.core.findings import Finding, finding
from estimation.inputs.contexts import fuels_of
from estimation.site.fuels import Burnt, Lean

_CORNERS = (Lean(0, 1), Lean(1, 0), Lean(0, 0), Lean(1, 1))


def deciding_assumptions(assessment: Assessment) -> Iterator[Finding]:
    """Screen again with the fuels' defaults at each corner of their ranges, if any category is close enough."""
    assumed = [burnt for emissions in assessment.sources for burnt in emissions.fuels if burnt.assumed_ranges]
    close = (
        _close_categories(assessment, assumed) if assumed and "fuel_burnt" not in assessment.screening.withheld else []
    )
    for lean in _CORNERS if close else ():
        if changed := _changed_by(lean, close, assessment):
            heaviest = max(assumed, key=lambda burnt: burnt.tonnes.value if burnt.tonnes else 0)
            fuels = display.series(burnt.fuel.name for burnt in assumed)
            message = (
                f"Category {display.series(changed)} is decided by the default density or energy content of {fuels}. "
                "Other published values would change the outcome, so enter your supplier's figures."
            )
            field = "energy_content" if heaviest.row.quantity.unit.measure == "energy" else "density"
            place, figures = heaviest.place.at(field), [assessment.screening.fuel_burnt]
            yield finding("assumption-decides-threshold", message, place, subject=" ".join(changed), figures=figures)
            return


def _close_categories(assessment: Assessment, assumed: list[Burnt]) -> list[Category]:
    """The categories that the defaults might change. Screening again is slow, and most are far from their limits."""
    affected = {burnt.place.source for burnt in assumed}
    emitted = {r.substance for e in assessment.sources if e.source.key in affected for r in e.uncontrolled}
    movable = {"fuel_burnt", "peak_fuel_rate", TOTAL_VOC, *emitted}
    swing = max(map(_swing, assumed))
    by_rate = any(burnt.row.rate for burnt in assumed)  # A rate is among the measures only once it is over.

    def is_close(category: Category) -> bool:
        if any(measure.state == "over" and measure.code not in movable for measure in category.measures):
            return False
        if by_rate and any(measure.code == "peak_fuel_rate" for measure in category.measures):
            return True
        shares = [measure.share or 0 for measure in category.measures if measure.code in movable]
        return 1 / swing <= max(shares, default=0) <= swing

    return list(filter(is_close, assessment.screening.categories))


def _swing(burnt: Burnt) -> Decimal:
    """The most by which moving a fuel's defaults can multiply or divide any figure that rests on them."""
    spans = [(default.to(span.unit).value, *span.ends) for default, span in burnt.assumed_ranges.values()]
    return prod((max(high / default, default / low) for default, low, high in spans), start=Decimal(1))


def _changed_by(lean: Lean, close: list[Category], assessment: Assessment) -> list[str]:
    inputs, library = assessment.inputs, assessment.library
    if any(measure.code in library.substances for category in close for measure in category.measures):
        sources = [emissions_of(e.source, inputs, library, lean) if e.fuels else e for e in assessment.sources]
    else:  # Weighing the fuel is enough.
        sources = [Emissions(e.source, library, fuels=fuels_of(e.source, library, lean)) for e in assessment.sources]
    tripped = Screening(inputs, sources, library).tripped
    return [category.code for category in close if (category.code in tripped) != (category.state == "over")]
