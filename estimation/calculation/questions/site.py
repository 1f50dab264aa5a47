"""Doubts about the whole site's thresholds: floors that other inputs imply, unknown VOC, and shares given as ranges."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from estimation.calculation.emissions import Emissions
from estimation.calculation.results import by_destination, kilograms
from estimation.calculation.thresholds import Screening, is_discharge
from estimation.core import display
from estimation.core.codes import NITROGEN, PHOSPHORUS, TOTAL_VOC
from estimation.core.doubts import DISCHARGED, PEAK_FUEL_RATE, UNBOUNDED, USED, Doubt, Span
from estimation.core.findings import Answer, Edit, NoFigure, Place, answer
from estimation.inputs.report import Inputs
from estimation.library import Library
from estimation.site.fuels import ASSUMED_VOC
from estimation.site.materials import POINTS, Material

# The share of each nutrient in the substances that carry it: N in NH3 and HNO3, and P in H3PO4.
_N, _P, _H, _O = map(Decimal, ("14.01", "30.97", "1.008", "16.00"))
_CARRIERS = {
    NITROGEN: {"ammonia": _N / (_N + 3 * _H), "nitric-acid": _N / (_H + _N + 3 * _O)},
    PHOSPHORUS: {"phosphoric-acid": _P / (3 * _H + _P + 4 * _O)},
}
_ZERO = Decimal(0)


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
            (Edit(place, f">={threshold.limit.text}"),),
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
    widths: dict[str, dict[Place, Decimal]] = defaultdict(dict)
    for material in inputs.materials:
        for code, place, kg in _half_widths(material, library):
            widths[code][place] = kg
    for code, rows in widths.items():
        if code not in screening.use.known:
            continue
        half, known = sum(rows.values(), _ZERO), screening.use.known[code].value
        names = display.series((inputs.material_names[place.row] for place in rows), most=4)
        question = (
            f"{library.substances[code].short_name}: its share of {names} is a range, and the ends lie either side of "
            "the threshold. Which part of the range counts?"
        )
        answers = [
            Answer(
                label, tuple(Edit(place, point) for place in rows), f"a use of {display.summary(known + shift, 'kg')}"
            )
            for (point, label), shift in zip(POINTS.items(), (-half, _ZERO, half), strict=True)
        ]
        answers.append(Answer("The supplier's exact share"))
        place = max(rows, key=rows.__getitem__)
        yield Doubt(place, question, tuple(answers), code, may_move={(code, USED): Span(-half, half)})


def _half_widths(material: Material, library: Library) -> Iterator[tuple[str, Place, Decimal]]:
    """How far the use of each substance would move, were a ranged ingredient at an end of its range."""
    for index, row in enumerate(material.contents):
        low, high = row.share.ends
        if low == high or row.point or row.substance not in library.substances or not row.share.value:
            continue
        try:
            kg = material.holding(row, library).value * (high - low) / 2 / row.share.value
        except NoFigure:
            continue
        counts_as_voc = any(row is other for other in material.rows_of(TOTAL_VOC, library))
        for code in dict.fromkeys([row.substance, *([TOTAL_VOC] if counts_as_voc else [])]):
            yield code, material.place.at(f"contents.{index}.point"), kg
