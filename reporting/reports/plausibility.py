"""Warnings on a draft's figures that are possible, but look like a slip or seem to leave something out."""

from collections.abc import Iterator
from decimal import Decimal

from estimation.calculation.results import by_destination, kilograms
from estimation.calculation.totals import REPORTS_TRANSFERS
from estimation.core.codes import AIR, PM10
from estimation.core.figures import Figure, constant, settled
from estimation.core.findings import Finding, Place, finding
from estimation.techniques.speciation import Speciation
from estimation.techniques.wastewater import Wastewater
from reporting.reports.draft import Draft

# These only catch a density that is out by the thousand between kg/L and kg/m3, so they are set very wide.
DENSEST, THINNEST_LIQUID = constant(50, "kg/L"), constant(50, "kg/m3")
MOST_TIMES_THE_DEFAULT = 10


def repeated_estimates(draft: Draft) -> Iterator[Finding]:
    """A measurement or a share stands for a whole stream, and estimates add, so a second one may count it twice."""
    for source in draft.assessment.inputs.sources:
        seen = set()
        for place, row in source.placed("estimates", source.estimates):
            stream = (row.substance, row.technique, source.destination_of(row), getattr(row, "of", ""))
            if stream in seen and (row.is_measurement or isinstance(row, Wastewater | Speciation)):
                name = draft.library.substances[row.substance].short_name
                message = f"{name} from {source.title} has more than one “{row.title}”, and they are added together."
                yield Finding("estimate-repeated", "warning", row.substance, message, place, row.substance)
            seen.add(stream)


def unspeciated_catch(draft: Draft) -> Iterator[Finding]:
    """The method takes a share only of what goes to air, so a substance's part of a control's catch has no figure."""
    for emissions in draft.assessment.sources:
        source, away = emissions.source, [result for result in emissions.results if result.to not in AIR]
        for row in source.estimates:
            total = draft.assessment.substances.get(row.substance)
            if not (isinstance(row, Speciation) and total and REPORTS_TRANSFERS.intersection(total.categories)):
                continue
            caught = by_destination(result for result in away if result.substance == row.of)
            entered = {result.to for result in away if result.substance == row.substance}
            for to in sorted({control.residue_to or "" for control in source.controls} & caught.keys() - entered):
                part, where = row.part_of(kilograms(caught[to])).to("kg"), draft.library.destination_names[to].lower()
                message = (
                    f"{total.name} is {row.share} of what {source.title} emits, so about {part} of it may be in the "
                    f"control’s catch ({where}). That is not counted. Add it at this source, by “Waste records”."
                )
                place = Place("substances", source.key, row.substance, to)
                yield finding(
                    "catch-uncounted", message, place, substance=row.substance, figures=[part], severity="warning"
                )


def fractions_for_percentages(draft: Draft) -> Iterator[Finding]:
    for source in draft.assessment.inputs.sources:
        for place, control in source.placed("controls", source.controls):
            for field in ("capture", "removal", "uptime"):
                if (share := getattr(control, field)) and 0 < share.value <= Decimal("0.01"):
                    meant = Figure(share.value * 100, share.unit)
                    message = f"A control at {source.title} has {share} for “{share.name}”. Was {meant} meant?"
                    yield _implausible(message, place.at(field), share)


def odd_site_values(draft: Draft) -> Iterator[Finding]:
    for material in draft.assessment.inputs.materials:
        if (density := material.density) and density.unit.measure == DENSEST.unit.measure:
            is_liquid = material.used.unit.symbol in ("L", "kL")
            if density.exceeds(DENSEST) or (is_liquid and THINNEST_LIQUID.exceeds(density)):
                message = f"{material.title} has a density of {density}. Are kg/L and kg/m³ the wrong way round?"
                yield _implausible(message, material.place.at("density"), density)
    for burnt in (burnt for emissions in draft.assessment.sources for burnt in emissions.fuels):
        for field in ("density", "energy_content"):
            own, usual = getattr(burnt.row, field), getattr(burnt.fuel, field)
            is_alike = own and usual and own.unit.measure == usual.unit.measure
            if is_alike and (
                own.exceeds(usual * MOST_TIMES_THE_DEFAULT) or usual.exceeds(own * MOST_TIMES_THE_DEFAULT)
            ):
                message = f"{burnt.fuel.name} at {burnt.source_name} is given as {own}, and is usually about {usual}."
                yield _implausible(message, burnt.place.at(field), own)


def shares_of_pm10_factors(draft: Draft) -> Iterator[Finding]:
    """A size analysis applies to total particulate, and only a factor's note says that it is for that."""
    for source in draft.assessment.inputs.sources:
        for place, row in source.placed("activities", source.activities):
            notes = [factor.note for factor in draft.library.factors(row.process) if factor.substance == PM10]
            if row.pm10_share and notes and "total particulate" not in notes[0].lower():
                message = (
                    f"PM10 from {source.title} is cut to {row.pm10_share} of its factor, but the library does not say "
                    "that the factor is for total particulate. If it is for PM10 already, take the share out."
                )
                yield _implausible(message, place.at("pm10_share"), row.pm10_share)


def _implausible(message: str, place: Place, figure: Figure) -> Finding:
    return Finding(
        "implausible-value", "warning", "", message, place, basis=f"{settled(figure.value)} {figure.unit.symbol}"
    )
