"""Telling a statement's totals rows from its bills and deliveries."""

import re
from decimal import Decimal

from estimation.readers.tables import cells

_ROUNDING = Decimal("1e-9")


class Sums:
    """What a totals row could come to: all the dated rows, those above it, or the run since the last title or total."""

    def __init__(self, amounts: list[Decimal]):
        self.whole, self.extremes = sum(amounts), (min(amounts, default=None), max(amounts, default=None))
        self.above = self.run = Decimal(0)
        self.run_length = 0

    def add(self, amount: Decimal) -> None:
        self.above, self.run, self.run_length = self.above + amount, self.run + amount, self.run_length + 1

    def end_run(self) -> None:
        self.run, self.run_length = Decimal(0), 0


def says_total(texts: list[str]) -> bool:
    """Unmistakably, as “Subtotal” and “Meter 1 total” do, and “Total Energies” does not."""
    return any(cells.is_only_total(text) or re.search(r"\btotals?\W*$", text[-60:], re.I) for text in texts)


def is_dated_total(texts: list[str], amount: Decimal, sums: Sums) -> bool:
    """It must say that it is one, and add up. To count a total, or to drop a delivery, would be a wrong figure."""
    if not says_total(texts):
        may_be = sums.run_length > 1 and any(re.match(r"\W*totals?\b", text, re.I) for text in texts)
        return may_be and is_rounding_of(amount, sums.above, sums.run)
    if is_rounding_of(amount, sums.whole, sums.above, sums.run):
        return True
    raise ValueError(
        "This row is labelled as a total, but it has a date, and the other rows do not add up to it. "
        "Delete it if it is a total, or else take “total” out of it."
    )


def is_undated_total(texts: list[str], amount: Decimal, sums: Sums) -> bool:
    """Any other row with no date is refused, since it may be a delivery."""
    if any(re.match(r"\W*(min|max)(imum)?\b", text, re.I) for text in texts):
        return amount in sums.extremes
    is_bare = not any(re.search("[a-zA-Z]", text) for text in texts)
    partial = (sums.above, sums.run) if is_bare and sums.run_length > 1 else ()
    return cells.is_total(texts) or any(
        abs(amount - each) <= abs(amount) * _ROUNDING for each in (sums.whole, *partial)
    )


def is_rounding_of(printed: Decimal, *sums: Decimal | int) -> bool:
    """Whether it is one of these sums, to as many decimal places as it has."""
    half = Decimal(5).scaleb(min(int(printed.as_tuple().exponent), 0) - 1)
    return any(abs(printed - each) <= max(half, abs(printed) * _ROUNDING) for each in sums)
