"""The PDF's first page: what a manager needs in order to sign."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from estimation.calculation.totals import Flow, Total
from estimation.core import display
from estimation.core.codes import MEDIA
from estimation.results.breakdown import Breakdown
from reporting.documents.record import Record

MOST_ROWS = 28  # So that it stays one page.
MOST_REASONS = 4
_WEAK = Decimal("0.5")  # The share of an emission that must rest on weak evidence for the total to be marked.


class SigningRow(NamedTuple):
    """The cells of one substance, as they are printed."""

    name: str
    categories: str
    emitted: str
    emitted_before: str
    change: str
    transferred: str
    transferred_before: str
    cautions: str

    def cells(self, is_compared: bool) -> list[str]:
        figures = self[2:7] if is_compared else (self.emitted, self.transferred)
        return [self.categories, *figures, self.cautions]


@dataclass(frozen=True, slots=True)
class SigningPage:
    reasons: list[str]
    heading: list[str]
    rows: list[tuple[str, list[str]]]  # Each substance's name, and its other cells.
    left_out: int
    unestimated: list[str]
    has_partial: bool
    has_weak: bool


def signing_page(record: Record) -> SigningPage:
    pairs = [pair for pair in zip(record.totals, record.outcome.accounts, strict=True) if pair[0].has_figure]
    first = sorted((total for total, _ in pairs), key=_precedence)
    kept = {total.code for total in first[:MOST_ROWS]}
    rows = [_row(total, account, record) for total, account in pairs if total.code in kept]
    is_compared, year = bool(record.compared_with and record.changes), record.compared_with
    heading = SigningRow("Substance", "Category", "Emitted, kg", year, "Change", "Transferred, kg", year, "Caution")
    return SigningPage(
        reasons=_reasons(record),
        heading=[heading.name, *heading.cells(is_compared)],
        rows=[(row.name, row.cells(is_compared)) for row in rows],
        left_out=len(pairs) - len(rows),
        unestimated=[total.name for total in record.totals if not total.has_figure and not total.waits_for],
        has_partial=any(total.is_partial for total, _ in pairs),
        has_weak=any(_is_weak(account) for _, account in pairs),
    )


def _precedence(total: Total) -> tuple[bool, Decimal]:
    """Where there are too many substances, those that are reportable only for burning fuel give way, smallest first."""
    return all(code.startswith("2") for code in total.categories), -sum(total.flows.values(), Decimal(0))


def _reasons(record: Record) -> list[str]:
    """Why each category is reached, or that it cannot be decided."""
    reasons = []
    for category in record.outcome.thresholds:
        over = [measure for measure in category.measures if measure.state == "over"]
        if len(over) > MOST_REASONS:
            reasons.append(f"Category {category.code}: {len(over)} substances reach the limit of {over[0].limit_text}.")
        elif over:
            values = "; ".join(f"{m.name}, {m.value_text} (limit {m.limit_text})" for m in over)
            reasons.append(f"Category {category.code}: {values}.")
        unknown = [measure.name for measure in category.measures if measure.state == "unknown"]
        if unknown and (category.state == "unknown" or category.code == "1"):  # In 1, each substance trips by itself.
            reasons.append(f"Category {category.code} cannot be decided for: {display.series(unknown, most=3)}.")
    return reasons


def _row(total: Total, account: Breakdown, record: Record) -> SigningRow:
    changes = {change.flow: change for change in record.changes if change.substance == total.code}

    def both_years(flow: Flow) -> tuple[str, str]:
        return _figure(total.flows.get(flow)), _figure(changes[flow].before if flow in changes else None)

    change = changes["emitted"].headline if "emitted" in changes else "–"
    cautions = ", ".join(filter(None, ["partial" * total.is_partial, "weak" * _is_weak(account)])).capitalize()
    categories = ", ".join(total.categories)
    return SigningRow(total.name, categories, *both_years("emitted"), change, *both_years("transferred"), cautions)


def _figure(kg: Decimal | None) -> str:
    return "–" if kg is None else display.summary(kg)


def _is_weak(account: Breakdown) -> bool:
    lines = [line for part in account.contributions for line in part.lines if line.to in MEDIA and not line.replaced_by]
    return sum(line.kg for line in lines if line.weaknesses) > _WEAK * sum(line.kg for line in lines)
