"""What became of a substance at a source."""

from collections.abc import Iterator
from decimal import Decimal

from estimation.calculation.trace import Fate
from estimation.core import display
from estimation.results.breakdown import Breakdown, Contribution, LedgerLine

# What is formed, less these, is emitted. What is captured is on its way to one of them.
DEDUCTED = (Fate.REPLACED, Fate.REMOVED, Fate.LOST, Fate.TRANSFERRED)
FATES = {fate: fate.value.capitalize() for fate in Fate} | {Fate.LOST: "Left with no figure"}


def with_ledgers(account: Breakdown) -> list[Contribution]:
    return [part for part in account.contributions if part.ledger]


def sum_of(ledger: list[LedgerLine], fate: Fate) -> Decimal:
    return sum((line.kg for line in ledger if line.fate is fate and line.kg), Decimal(0))


def ledger_lines(part: Contribution) -> Iterator[str]:
    """Each entry with the row that caused it, and then how they add up."""
    for line in part.ledger:
        amount = "" if line.kg is None else f" {display.quantity(line.kg, 'kg')}"
        yield f"{FATES[line.fate]}{amount}{f' [{line.step}]' if line.step else ''}: {line.label}"

    def said(fate: Fate) -> str:
        return f"{display.number(sum_of(part.ledger, fate))} {FATES[fate].lower()}"

    if any(line.kg is not None for line in part.ledger):
        deducted = [said(fate) for fate in DEDUCTED if sum_of(part.ledger, fate)]
        yield f"In kg: {' − '.join([said(Fate.FORMED), *deducted])} = {said(Fate.EMITTED)}"
