"""Where did it go? All that came onto the site of a substance, against all that is known to have left or ended."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum

from estimation.assessment import Assessment
from estimation.calculation.emissions import Emissions
from estimation.calculation.results import Result
from estimation.calculation.source.estimates import Estimated
from estimation.calculation.source.vocs import formed_voc
from estimation.calculation.totals import Total
from estimation.calculation.trace import Fate
from estimation.core.codes import MEDIA, METALS, NOT_EVAPORATING, TOTAL_VOC
from estimation.core.figures import Figure
from estimation.core.figures import total as sum_of
from estimation.core.findings import NoFigure
from estimation.techniques import Balance
from estimation.techniques.material_balance import MaterialBalance

ZERO = Decimal(0)
_RESIDUE = Decimal("1e-15")  # Of what came in. A difference under this is left over from a division.
_BACK_INTO_USE = tuple(
    f"on-site-{way}" for way in ("reuse", "recycling", "reprocessing", "purification", "partial-purification")
)


class Movement(StrEnum):
    """A line of a reconciliation. What is emitted is not among them, since its total has that."""

    BOUGHT = "bought"
    FORMED = "formed"
    PRODUCT = "product"
    STOCK = "stock"
    CONSUMED = "consumed"
    BURNT = "burnt"
    REMOVED = "removed"
    TRANSFERRED = "transferred"  # Whether or not the substance's category reports transfers.
    RETURNED = "returned"  # It went back into use on the site, so it is on neither side.
    AS_COMPOUND = "as_compound"  # The part of what was bought whose share of metal is not given.


Masses = dict[Movement, Decimal]


@dataclass(frozen=True, slots=True)
class Reconciliation:
    """In kilograms. There are no `masses` while a figure is withheld, or in a record that is older than they are."""

    total: Total
    masses: Masses | None

    def sum_of(self, *items: Movement) -> Decimal:
        assert self.masses is not None
        return sum((self.masses.get(item, ZERO) for item in items), ZERO)

    @property
    def came_in(self) -> Decimal:
        return self.sum_of(Movement.BOUGHT, Movement.FORMED)

    @property
    def product(self) -> Decimal:
        return self.sum_of(Movement.PRODUCT, Movement.STOCK)

    @property
    def destroyed(self) -> Decimal:
        return self.sum_of(Movement.CONSUMED, Movement.BURNT, Movement.REMOVED)

    @property
    def emitted(self) -> Decimal:
        return self.total.flows.get("emitted", ZERO)

    @property
    def transferred(self) -> Decimal:
        return self.sum_of(Movement.TRANSFERRED)

    @property
    def accounted_for(self) -> Decimal:
        return self.product + self.destroyed + self.emitted + self.transferred

    @property
    def unaccounted_for(self) -> Decimal:
        """Negative if more leaves than came in."""
        rest = self.came_in - self.accounted_for
        return rest if abs(rest) > self.came_in * _RESIDUE else ZERO


def reconciliations(totals: Iterable[Total], masses: Mapping[str, Masses]) -> list[Reconciliation]:
    return [Reconciliation(total, masses.get(total.code)) for total in totals if total.is_reportable_for_use]


def masses_of(assessment: Assessment) -> dict[str, Masses]:
    """For each substance that is reportable for its use, and waits for no answer. An item of nothing is left out."""
    found = {}
    for code, total in assessment.substances.items():
        if total.is_reportable_for_use and not total.waits_for and code not in assessment.screening.withheld:
            masses: Masses = defaultdict(Decimal)
            at_sources = (entry for emissions in assessment.sources for entry in _at_source(code, emissions))
            for item, kg in (*_in_materials(code, assessment), *at_sources):
                masses[item] += kg
            if staying := _kg(_staying(code, assessment)):  # All of that, but for what is known to have left.
                masses[Movement.PRODUCT] += min(staying, max(Reconciliation(total, masses).unaccounted_for, ZERO))
            found[code] = {item: kg for item, kg in masses.items() if kg}
    return found


def _in_materials(code: str, assessment: Assessment) -> Iterator[tuple[Movement, Decimal]]:
    library = assessment.library
    for material in assessment.inputs.materials:
        if rows := material.rows_of(code, library):
            with suppress(NoFigure):  # The assessment has an error for it.
                yield Movement.BOUGHT, _kg([material.supply(code, library)])
                if code in METALS:
                    yield Movement.AS_COMPOUND, _kg(material.holding(r, library) for r in rows if not r.metal_share)


def _at_source(code: str, emissions: Emissions) -> Iterator[tuple[Movement, Decimal]]:
    library, is_total_voc = emissions.library, code == TOTAL_VOC
    codes = library.expand([code])

    def mass(results: Iterable[Result]) -> Decimal:
        own = [result for result in results if result.substance in codes]
        return _kg(formed_voc(own, library) if is_total_voc and own else (result.kg for result in own))

    yield Movement.FORMED, mass(result for result in emissions.entering if result.formed)
    yield Movement.REMOVED, _removed(code, codes, emissions)
    if sent := [result for result in emissions.results if result.to not in MEDIA]:
        yield Movement.TRANSFERRED, mass(result for result in sent if result.to not in _BACK_INTO_USE)
        yield Movement.RETURNED, mass(result for result in sent if result.to in _BACK_INTO_USE)
    if is_total_voc and (in_fuels := _kg(filter(None, (burnt.voc for burnt in emissions.fuels)))):
        yield from ((Movement.BOUGHT, in_fuels), (Movement.BURNT, in_fuels))

    kept: dict[Movement, dict[str, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for estimated in emissions.estimates:
        for item, figure in _kept(estimated) if estimated.on.code in codes else ():
            kept[item][estimated.on.code] += _kg([figure])
    for item, by_substance in kept.items():
        whole = by_substance.pop(code, ZERO)
        yield item, max(whole, sum(by_substance.values(), ZERO))  # A balance of Total VOC holds its named VOCs.


def _kept(estimated: Estimated) -> Iterator[tuple[Movement, Figure]]:
    """The outputs of a balance that are neither emissions nor transfers."""
    balance, on = estimated.estimate, replace(estimated.on, doubts=[])
    if isinstance(balance, MaterialBalance):
        with suppress(NoFigure):
            yield from ((Movement(fate), kg) for fate, kg in balance.kept(on, sum_of(balance.supplies(on))).items())
    elif isinstance(balance, Balance):
        for item in (Movement.PRODUCT, Movement.STOCK, Movement.CONSUMED):
            yield from ((item, kg) for kg in balance.outputs_to(item).values())


def _staying(code: str, assessment: Assessment) -> Iterator[Figure]:
    """What went into the balances whose residue is said to stay in the product."""
    rows = (row for source in assessment.inputs.sources for row in source.estimates if code in NOT_EVAPORATING)
    for draw in (draw for row in rows if getattr(row, "residue_to", None) == Movement.PRODUCT for draw in row.draws):
        with suppress(NoFigure):
            supply = assessment.inputs.materials_by_key[draw.material].supply(code, assessment.library)
            yield supply * draw.part if draw.part else supply


def _removed(code: str, codes: frozenset[str], emissions: Emissions) -> Decimal:
    """What devices take out and send nowhere. As with its emission, Total VOC counts each named VOC once."""
    own = parts = further = ZERO
    for entry in emissions.ledger:
        if entry.fate is Fate.REMOVED and entry.substance in codes and entry.kg:
            if entry.substance == code:
                own += entry.kg.value
            elif entry.is_within_total_voc:
                parts += entry.kg.value
            else:
                further += entry.kg.value
    return max(own, parts) + further


def _kg(figures: Iterable[Figure]) -> Decimal:
    return sum((figure.to("kg").value for figure in figures), ZERO)
