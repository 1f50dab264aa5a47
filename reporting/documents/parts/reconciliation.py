"""A substance's reconciliation, as a page and the PDF word it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from estimation.calculation.totals import REPORTS_TRANSFERS, Total
from estimation.core import display
from estimation.core.codes import METALS
from estimation.core.findings import LOSES_A_FIGURE, Finding
from estimation.results.reconciliation import Movement, Reconciliation, reconciliations
from reporting.documents.parts.bars import width
from reporting.documents.record import Record
from reporting.documents.words import WAITING

_DESTROYED = {
    Movement.CONSUMED: "consumed in the process",
    Movement.BURNT: "burnt as fuel",
    Movement.REMOVED: "removed by controls",
}


class ReconciledLine(NamedTuple):
    label: str
    kg: Decimal
    width: str
    style: str


@dataclass(frozen=True, slots=True)
class Reconciled:
    """If it has no `lines`, its first note says why."""

    total: Total
    lines: list[ReconciledLine]
    notes: list[str]
    excess: str = ""  # Says so, if more leaves than came in.


def reconciled(each: Reconciliation, findings: Iterable[Finding], *, is_kept: bool = True) -> Reconciled:
    """A record of the first release kept no masses."""
    if each.masses is None:
        return Reconciled(each.total, [], [f"{WAITING}." if is_kept else _unkept(each.total)])
    rest, scale = each.unaccounted_for, max(each.came_in, each.accounted_for)
    amounts = [
        ("Bought", each.sum_of(Movement.BOUGHT), "in"),
        ("Formed", each.sum_of(Movement.FORMED), "in"),
        ("Product", each.product, "out"),
        ("Destroyed", each.destroyed, "out"),
        ("Emitted", each.emitted, "out"),
        ("Transferred", each.transferred, "out"),
        ("Unaccounted for", rest, "excess" if rest < 0 else "rest"),
    ]
    lines = [ReconciledLine(label, kg, width(abs(kg) / (scale or 1)), style) for label, kg, style in amounts]
    excess = f"{_kg(-rest)} more leaves than came in. Is a material missing, or something counted twice?"
    return Reconciled(each.total, lines, list(_notes(each, findings)), excess if rest < 0 else "")


def recorded_reconciliations(record: Record) -> list[Reconciled]:
    outcome = record.outcome
    every = reconciliations(record.totals, outcome.reconciled)
    is_kept = "reconciled" in outcome.model_fields_set
    return [reconciled(each, outcome.findings, is_kept=is_kept) for each in every]


def _unkept(total: Total) -> str:
    flows = " and ".join(f"{_kg(kg)} {flow}" for flow, kg in total.flows.items()) or "no figure"
    return f"It reported {flows}. This version is older than the reconciliation, so its record holds no more."


def _notes(each: Reconciliation, findings: Iterable[Finding]) -> Iterator[str]:
    total = each.total
    if stock := each.sum_of(Movement.STOCK):
        yield f"The product includes {_kg(stock)} that went into stock."
    if ways := [f"{_kg(kg)} {way}" for item, way in _DESTROYED.items() if (kg := each.sum_of(item))]:
        yield f"Destroyed is {display.series(ways)}."
    if compound := each.sum_of(Movement.AS_COMPOUND):
        yield f"{_kg(compound)} of what was bought counts as its whole compound, since its share of metal is not given."
    elif total.code in METALS:
        yield "It counts as the metal on both sides, so its use, which counts whole compounds, may be more."
    if each.transferred and REPORTS_TRANSFERS.isdisjoint(total.categories):
        yield "Its transfers are counted here, although they are not reported."
    if returned := each.sum_of(Movement.RETURNED):
        yield f"{_kg(returned)} went back into use on the site, and is on neither side."
    if total.not_estimated:
        yield f"What {display.series(name for name, _ in total.not_estimated)} emits is not estimated."
    if any(f.code in ("incomplete", *LOSES_A_FIGURE) and f.substance in ("", total.code) for f in findings):
        yield "Some rows are unfinished or have no figure, so these amounts may be too low."


def _kg(kg: Decimal) -> str:
    return display.summary(kg, "kg")
