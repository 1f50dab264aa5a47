"""Doubts about the whole site's thresholds: floors that other inputs imply, unknown VOC, and shares given as ranges."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from estimation.calculation.emissions import Emissions
from estimation.calculation.results import by_destination, kilograms
from estimation.calculation.thresholds import Screening, is_discharge
from estimation.core import display
from estimation.core.codes import NITROGEN, PHOSPHORUS, TOTAL_VOC
from estimation.core.conversions import measured_as
from estimation.core.doubts import DISCHARGED, PEAK_FUEL_RATE, UNBOUNDED, USED, Doubt, Span
from estimation.core.findings import Answer, FieldEdit, NoFigure, Place, answer
from estimation.core.quantities import THE_REST
from estimation.inputs.report import Inputs
from estimation.library import Library
from estimation.site.fuels import ASSUMED_VOC
from estimation.site.materials import POINTS, Content, Material
from estimation.techniques import substances_in

# The share of each nutrient in the substances that carry it: N in NH3 and HNO3, and P in H3PO4.
_N, _P, _H, _O = map(Decimal, ("14.01", "30.97", "1.008", "16.00"))
_CARRIERS = {
    NITROGEN: {"ammonia": _N / (_N + 3 * _H), "nitric-acid": _N / (_H + _N + 3 * _O)},
    PHOSPHORUS: {"phosphoric-acid": _P / (3 * _H + _P + 4 * _O)},
}
_ZERO = Decimal(0)


class _Range(NamedTuple):
    """A material's ranged rows of one substance, and how far their ends would move its use."""

    places: list[Place]
    span: Span


def site_doubts(sources: list[Emissions], screening: Screening, inputs: Inputs, library: Library) -> Iterator[Doubt]:
    yield from _nutrient_floors(screening, library)
    yield from _peak_floor(sources, screening, inputs, library)
    yield from _unknown_voc(sources, screening, library)
    yield from _ranges(screening, inputs, library)


def _nutrient_floors(screening: Screening, library: Library) -> Iterator[Doubt]:
    for nutrient, carriers in _CARRIERS.items():
        implied: dict[str, Decimal] = defaultdict(Decimal)
        carrying = [r for code in carriers for r in screening.results.get(code, []) if is_discharge(r.to, library)]
        for result in carrying:
            implied[result.to] += result.kg.value * carriers[result.substance]
        entered = by_destination(screening.results.get(nutrient, []))
        short = sum((max(kg - kilograms(entered.get(to, [])).value, _ZERO) for to, kg in implied.items()), _ZERO)
        if short and nutrient in library.substances:
            largest, name = max(carrying, key=lambda r: r.kg.value), library.substances[nutrient].short_name
            names = display.series(library.substances[result.substance].short_name.lower() for result in carrying)
            question = (
                f"The {names} that goes to water or a mandatory destination holds "
                f"{display.summary(sum(implied.values(), _ZERO), 'kg')} of {name}, which is "
                f"{display.summary(short, 'kg')} more than is entered. How much {name} goes there?"
            )
            answers = (Answer(f"An estimate of {name}", gives="Category 3"),)
            place = Place("sources", largest.origin.place.source, field="estimates")
            yield Doubt(place, question, answers, nutrient, may_move={(nutrient, DISCHARGED): Span(up=short)})


def _peak_floor(sources: list[Emissions], screening: Screening, inputs: Inputs, library: Library) -> Iterator[Doubt]:
    if not (threshold := library.threshold("2a", "peak_fuel_rate")):
        return
    fuels = [burnt for emissions in sources for burnt in emissions.fuels]
    means = [b.tonnes / b.row.hours.to("h") for b in fuels if b.tonnes and b.row.hours and b.row.hours.value]
    mean = max([screening.fuel_burnt / inputs.period.hours, *means], key=lambda rate: rate.value)
    if mean.reaches(threshold.limit):
        place, rate = Place("energy", field="peak_fuel_rate"), display.summary(mean.value, "t/h", threshold.limit.value)
        question = f"The fuel entered averages {rate}, and the most in one hour cannot be less. Which is right?"
        over = Answer(
            f"The peak is {threshold.limit} or more",
            (FieldEdit(place, f">={threshold.limit.text}"),),
            "Category 2a",
        )
        answers = over, Answer("Less fuel was burnt: correct it")
        yield Doubt(place, question, answers, may_move={PEAK_FUEL_RATE: UNBOUNDED})


def _unknown_voc(sources: list[Emissions], screening: Screening, library: Library) -> Iterator[Doubt]:
    fuels = {b: b.tonnes.to("kg").value for e in sources for b in e.fuels if b.has_unknown_voc and b.tonnes}
    if not any(fuels.values()) or screening.reasons(TOTAL_VOC) or not (threshold := library.threshold("1a", "use")):
        return
    known = screening.use.known[TOTAL_VOC].value if TOTAL_VOC in screening.use.known else _ZERO
    deciding = (threshold.limit.to("kg").value - known) / sum(fuels.values())
    for burnt, kg in fuels.items():
        question = (
            f"{burnt.about}: how much of it is VOC? Total VOC is reportable if such fuel holds "
            f"{display.summary(deciding, '%')} or more, and the NPI takes heating oil as {ASSUMED_VOC}."
        )
        unknown = answer("Not known", burnt.place.at("voc_not_known"), True)
        answers = Answer("The supplier's figure"), Answer(unknown.label, unknown.edits, f"a share of {ASSUMED_VOC}")
        moves = {(TOTAL_VOC, USED): Span(up=kg * ASSUMED_VOC.value)}
        yield Doubt(burnt.place.at("voc_percent"), question, answers, TOTAL_VOC, may_move=moves)


def _ranges(screening: Screening, inputs: Inputs, library: Library) -> Iterator[Doubt]:
    """One question for each substance, about all the materials that give its share as a range."""
    ranges: dict[str, list[_Range]] = defaultdict(list)
    for material in inputs.materials:
        for code, each in _ranges_in(material, library):
            ranges[code].append(each)
    for code in filter(screening.use.known.__contains__, ranges):
        found = sorted(ranges[code], key=lambda each: -each.span.width)
        places, known = [place for each in found for place in each.places], screening.use.known[code].value
        span = Span(sum((each.span.down for each in found), _ZERO), sum((each.span.up for each in found), _ZERO))
        names = display.series((inputs.material_names[place.row] for place in places), most=4)
        question = (
            f"{library.substances[code].short_name}: its share of {names} is a range, and the ends lie either side of "
            "the threshold. Which part of the range counts?"
        )
        uses = (f"a use of {display.summary(known + shift, 'kg')}" for shift in (span.down, _ZERO, span.up))
        answers = [
            Answer(label, tuple(FieldEdit(place, point) for place in places), use)
            for (point, label), use in zip(POINTS.items(), uses, strict=True)
        ]
        answers.append(Answer("The supplier's exact share"))
        yield Doubt(places[0], question, tuple(answers), code, may_move={(code, USED): span})


def _ranges_in(material: Material, library: Library) -> Iterator[tuple[str, _Range]]:
    """A material holds no more than its own mass of VOC, whatever the ends of its ranges come to."""
    ranged = {index: row for index, row in enumerate(material.contents) if _is_range(row)}
    for code in sorted(substances_in(material, library)) if ranged else []:
        rows = material.rows_of(code, library)
        own = {index: row for index, row in ranged.items() if any(row is other for other in rows)}
        if not own or (own.keys() == ranged.keys() and any(row.share.bound == THE_REST for row in own.values())):
            continue  # What one of its rows loses, the rest gains.
        with suppress(NoFigure):
            middle = sum((material.holding(row, library).value for row in rows), _ZERO)
            half = sum((material.holding(row, library).value * _half_width(row) for row in own.values()), _ZERO)
            whole = measured_as(material.used, "mass", material.density) if code == TOTAL_VOC else None
            most = whole.to("kg").value if whole else UNBOUNDED.up
            span = Span(*(min(middle + shift, most) - min(middle, most) for shift in (-half, half)))
            yield code, _Range([material.place.at(f"contents.{index}.point") for index in own], span)


def _is_range(row: Content) -> bool:
    return bool(row.share.value and _half_width(row)) and not row.point


def _half_width(row: Content) -> Decimal:
    """As a fraction of its mid-point."""
    low, high = row.share.ends
    return (high - low) / 2 / row.share.value
