"""A fuel's bills or deliveries, from a supplier's statement or a spreadsheet."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from estimation.core import display
from estimation.core.problems import Invalid, MissingAnswer, Refusal
from estimation.core.units import unit
from estimation.readers.tables import cells, total_rows
from estimation.readers.tables.choices import Choice, ChoiceModel, Name, column_of, each, reading, unit_of
from estimation.readers.tables.sheets import Sheet, SheetRow, Table
from estimation.site.bills import BILLED, MOST_ROWS, Bill, Overlap, Statement
from estimation.site.periods import Period


class BillColumns(ChoiceModel):
    """`from` and `to` may be one column, which holds both dates."""

    amount: Name
    start: Name | None = Field(None, alias="from")
    end: Name | None = Field(None, alias="to")
    meter: Name | None = None
    date: Name | None = None
    unit: Name | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if self.date and (self.start or self.end or self.meter):
            raise Invalid("date", "Bills have “from” and “to”, and deliveries have a “date”. Give one or the other.")
        if not self.date and not (self.start and self.end):
            raise MissingAnswer(
                "to" if self.start else "from", "This is needed for bills, as “date” is for deliveries."
            )
        return self


class BillsChoice(Choice):
    columns: BillColumns
    unit: Annotated[Name, unit_of(BILLED)] | None = None

    @model_validator(mode="after")
    def _has_unit(self) -> Self:
        if not (self.unit or self.columns.unit):
            raise MissingAnswer("unit", "Say what unit the amounts are in.")
        return self


@dataclass
class BillsRead:
    """The rows as a report file holds them, beside the line of each. `skipped` are titles and totals."""

    table: Table
    part: str
    rows: list[dict[str, str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    skipped: list[SheetRow] = field(default_factory=list)

    def answers(self, name: str) -> dict[str, Any]:
        return {self.part: self.rows, "read_from": name[-200:]}


def read_bills(sheets: Sequence[Sheet], choice: BillsChoice) -> BillsRead:
    table = choice.table_in(sheets, choice.columns.model_dump().values())
    if len(table.rows) > MOST_ROWS:
        raise Refusal(f"{table.sheet.place()} is over the limit of {MOST_ROWS:,} rows.")
    statement = _Reader(table, choice).read()
    if not statement.rows:
        raise Refusal(f"{table.sheet.place()} has no {statement.part} under its heading.")
    if statement.part == "bills":
        _refuse_overlaps(statement)
    return statement


class _Reader:
    def __init__(self, table: Table, choice: BillsChoice):
        names = choice.columns
        self.table, self.choice = table, choice
        self.dates = [table.column(name) for name in (names.date, names.start, names.end) if name]
        self.amount = table.column(names.amount)
        self.meter, self.unit = column_of(table, names.meter), column_of(table, names.unit)
        self.numbers = choice.numbers_in(table, self.amount)

    def read(self) -> BillsRead:
        statement = BillsRead(self.table, "deliveries" if self.choice.columns.date else "bills")
        statement.skipped = list(self._titles_and_totals())
        skipped = {row.number for row in statement.skipped}
        rows = [row for row in self.table.rows if row.number not in skipped]
        each(rows, lambda row: statement.rows.append(self._row(row)))
        statement.lines = [row.number for row in rows]
        return statement

    def _titles_and_totals(self) -> Iterator[SheetRow]:
        dated = {row.number for row in self.table.rows if any(map(_may_be_date, self._date_cells(row)))}
        labels = Counter(cell for row in self.table.rows if row.number in dated for cell in set(row.cells))
        names = {cell for cell, count in labels.items() if count > len(dated) / 2}  # A supplier may be called Total.
        rows = [(row, [cell for cell in row.cells if cell not in names], self._value(row)) for row in self.table.rows]
        plain = [
            amount or Decimal(0) for row, own, amount in rows if row.number in dated and not total_rows.says_total(own)
        ]
        sums = total_rows.Sums(plain)
        for row, own, amount in rows:
            if amount is None:
                is_text = cells.is_total(own) or not cells.is_number(row.cell(self.amount))
                is_skipped = is_text and row.number not in dated
            elif row.number in dated:
                with reading(self.table, row):
                    is_skipped = total_rows.is_dated_total(own, amount, sums)
            else:
                figures = row.cell(self.amount), row.cell(self.unit)
                is_skipped = total_rows.is_undated_total([cell for cell in own if cell not in figures], amount, sums)
            if is_skipped:
                sums.end_run()
                yield row
            else:
                sums.add(amount or Decimal(0))

    def _value(self, row: SheetRow) -> Decimal | None:
        try:
            return self.numbers.split(row.cell(self.amount))[0]
        except ValueError:
            return None

    def _date_cells(self, row: SheetRow) -> list[str]:
        texts = [row.cell(column) for column in self.dates]
        if len(texts) > len(set(self.dates)) and len(halves := cells.ends_of(texts[0])) == 2:
            return halves
        return texts

    def _row(self, row: SheetRow) -> dict[str, str]:
        days = []
        for column, text in zip(self.dates, self._date_cells(row), strict=True):
            with reading(self.table, row, column):
                days.append(self.choice.day_in(text))
                if days[-1] < days[0]:
                    raise ValueError(f"The bill ends on {display.day(days[-1])}, before it starts.")
        read = dict(zip(("start", "end") if len(days) > 1 else ("date",), map(str, days), strict=True))
        with reading(self.table, row, self.meter) as meter:
            if len(meter) > 200:
                raise ValueError("This is over the limit of 200 characters.")
        return read | {"amount": self._amount(row)} | ({"meter": meter} if meter else {})

    def _amount(self, row: SheetRow) -> str:
        """A unit in the cell, or else in the row's own column, stands before the one that was chosen for the file."""
        with reading(self.table, row, self.amount) as text:
            value, own = self.numbers.split(text)
        with reading(self.table, row, self.amount if own or self.unit is None else self.unit):
            symbol = unit(own or row.cell(self.unit) or self.choice.unit or "").symbol
            return BILLED.read(f"{cells.written(value)} {symbol}").text


def _may_be_date(text: str) -> bool:
    """A mistyped date counts, so that its row is refused and not skipped. A month's name over its rows does not."""
    return cells.is_date(text) or bool(re.match(r"\d{1,4}[-/. ]\w+[-/. ]\d|\d{5}(?:[.,]\d+)?$", text))


def _refuse_overlaps(statement: BillsRead) -> None:
    """The assessment would refuse them too, but it cannot name their lines."""
    context = {"library": None, "draft": False}
    bills = [Bill.model_validate(row, context=context) for row in statement.rows]
    try:
        Statement.of_bills(bills, Period.model_construct(start=bills[0].start, end=bills[0].start))
    except Overlap as overlap:
        one, other = sorted(statement.lines[index] for index in overlap.indexes)
        word = "line" if statement.table.sheet.delimiter else "row"
        raise Refusal(f"{statement.table.sheet.place(one)} and {word} {other}: {overlap}") from None
    except Invalid as fault:
        raise Refusal(f"{statement.table.sheet.place(statement.lines[int(fault.path[1])])}: {fault}") from None
