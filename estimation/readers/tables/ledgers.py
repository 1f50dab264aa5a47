"""Rows of a ledger that are no purchase or delivery: those cancelled, credited, or taken from stock."""

import re
from contextlib import suppress
from decimal import Decimal
from functools import cached_property

from estimation.readers.tables.cells import Numbers
from estimation.readers.tables.sheets import SheetRow, Table

_ENTRY = re.compile(
    r"(?P<cancelled>cancell?ed|void(?:ed)?|declined|rejected|deleted)|"
    r"(?P<credit>credit (?:note|memo)|(?:(?:goods|purchase|supplier) )?return(?:ed|s)?|refund|reversal)|"
    r"(?:(?:goods|stock|fuel|bulk) )?(?:(?P<receipt>deliver(?:y|ed)|receipt|received|purchase|in)|"
    r"(?P<stock>issue|dispensed?|usage|consumption|out|transfer|dip|stocktake|(?:opening|closing) (?:balance|stock)))",
    re.IGNORECASE,
)


class Ledger:
    """A word counts only if it is the whole of its cell. Where nothing `is_stocked`, “Consumption” is a charge."""

    def __init__(self, table: Table, amount: int | None, numbers: Numbers, *, is_stocked: bool = True):
        self.amount, self.numbers = amount, numbers
        texts = {cell for row in table.rows for cell in row.cells}
        self._kinds = {text: found.lastgroup for text in texts if (found := _ENTRY.fullmatch(text))}
        self._rows = table.rows if self._kinds else []
        self._with_receipts = {
            at for row in self._rows for at, kind in self._kinds_in(row).items() if kind == "receipt" and is_stocked
        }

    def why_left_out(self, row: SheetRow) -> str:
        """Raises `ValueError` for a credit that would add to the total."""
        for at, kind in self._kinds_in(row).items():
            if kind == "stock" and at in self._with_receipts:
                return "A movement of stock, which counts when it is received"
            if kind == "cancelled" and not self._is_half_of_pair(self._value(row)):
                return "Cancelled"
            if kind == "credit" and (value := self._value(row)) > 0 and (-value, False) not in self._entries:
                raise ValueError(
                    f"This row says “{row.cell(at)}”, but its amount is not negative. "
                    "Give it a minus sign, or delete the row if only money was credited."
                )
        return ""

    def _is_half_of_pair(self, value: Decimal) -> bool:
        """A cancelled row stays if a row that is not cancelled takes it off, or if it takes such a row off."""
        return (-value, True) not in self._entries if value < 0 else value > 0 and (-value, False) in self._entries

    @cached_property
    def _entries(self) -> set[tuple[Decimal, bool]]:
        """Each amount, and whether it is cancelled."""
        return {(self._value(row), "cancelled" in self._kinds_in(row).values()) for row in self._rows}

    def _kinds_in(self, row: SheetRow) -> dict[int, str | None]:
        return {at: self._kinds[cell] for at, cell in enumerate(row.cells) if cell in self._kinds}

    def _value(self, row: SheetRow) -> Decimal:
        with suppress(ValueError):
            return self.numbers.split(row.cell(self.amount))[0]
        return Decimal(0)
