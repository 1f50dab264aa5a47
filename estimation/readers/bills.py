"""A fuel's bills or deliveries, from a supplier's statement or a spreadsheet."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from decimal import Decimal
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from estimation.core import display
from estimation.core.problems import Invalid, MissingAnswer, Refusal
from estimation.core.units import unit
from estimation.readers import products
from estimation.readers.tables import cells, guesses, total_rows
from estimation.readers.tables.choices import (
    Choice,
    ChoiceModel,
    Name,
    PassedOver,
    as_list,
    column_of,
    each,
    reading,
    unit_of,
)
from estimation.readers.tables.ledgers import Ledger
from estimation.readers.tables.sheets import Sheet, SheetRow, Table
from estimation.site.bills import BILLED, DAY, MOST_ROWS, Bill, FuelStatement, Overlap
from estimation.site.periods import Period

MOST_INTERVALS = 40_000  # Rows, which are added up by day.
MOST_PRODUCTS = 100
NO_PRODUCT = "(blank)"
_CLOCK = re.compile(r"\d:\d\d")


class BillColumns(ChoiceModel):
    """`from` and `to` may be one column, which holds both dates or a month.

    With `days`, one of them is enough. With `to` alone, a bill starts after the one before it. With `previous`, that
    and `amount` are meter readings.
    """

    amount: Name
    start: Name | None = Field(None, alias="from")
    end: Name | None = Field(None, alias="to")
    days: Name | None = None
    meter: Name | None = None
    date: Name | None = None
    unit: Name | None = None
    previous: Name | None = None
    product: Name | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if self.date and (self.start or self.end or self.meter or self.days):
            raise Invalid("date", "Bills have “from” and “to”, and deliveries have a “date”. Give one or the other.")
        if not (self.date or self.end or (self.start and self.days)):
            raise MissingAnswer(
                "to" if self.start else "from", "This is needed for bills, as “date” is for deliveries."
            )
        return self


class BillsChoice(Choice):
    """`products` are the values in the column of products that are this fuel."""

    columns: BillColumns
    products: Annotated[list[Name], BeforeValidator(as_list)] | None = None
    unit: Annotated[Name, unit_of(BILLED)] | None = None

    @model_validator(mode="after")
    def _has_unit(self) -> Self:
        if not (self.unit or self.columns.unit):
            raise MissingAnswer("unit", "Say what unit the amounts are in.")
        if self.columns.product and self.products is None:
            raise MissingAnswer("products", "Say which of the products are this fuel.")
        return self


@dataclass
class BillsRead:
    """The rows as a report file holds them, beside the line of each. `summed` rows were added up by day."""

    table: Table
    part: str
    rows: list[dict[str, str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    passed_over: list[PassedOver] = field(default_factory=list)
    summed: int = 0

    def answers(self, name: str) -> dict[str, Any]:
        return {self.part: self.rows, "read_from": name[-200:]}


@dataclass
class _Row:
    cells: SheetRow
    first: date
    last: date
    meter: str
    value: Decimal
    symbol: str

    @property
    def times(self) -> tuple[str, ...]:
        """Whatever says when in the day it is, if it is a day or less."""
        is_short = self.last - self.first <= DAY
        return tuple(cell for cell in self.cells.cells if _CLOCK.search(cell)) if is_short else ()

    def answers(self, part: str) -> dict[str, str]:
        days = {"start": str(self.first), "end": str(self.last)} if part == "bills" else {"date": str(self.first)}
        amount = f"{cells.written(self.value)} {self.symbol}"
        return days | {"amount": amount} | ({"meter": self.meter} if self.meter else {})


def read_bills(sheets: Sequence[Sheet], choice: BillsChoice) -> BillsRead:
    reader = _Reader(sheets, choice)
    statement = reader.read()
    if not statement.rows:
        of = " of this fuel" if choice.columns.product else ""
        raise Refusal(f"{reader.table.sheet.place()} has no {statement.part}{of} under its heading.")
    if len(statement.rows) > MOST_ROWS:
        raise Refusal(f"{reader.table.sheet.place()} is over the limit of {MOST_ROWS:,} {statement.part}.")
    if statement.part == "bills":
        _refuse_overlaps(statement)
    return statement


def products_in(sheets: Sequence[Sheet], choice: BillsChoice) -> Counter[str]:
    """Each product, with its number of rows."""
    reader = _Reader(sheets, choice)
    found = Counter(map(reader.product_of, reader.entries))
    if len(found) > MOST_PRODUCTS:
        raise Refusal(f"{reader.table.sheet.place()} is over the limit of {MOST_PRODUCTS} products.")
    return found


class _Reader:
    def __init__(self, sheets: Sequence[Sheet], choice: BillsChoice):
        names = choice.columns
        self.table = table = choice.table_in(sheets, names.model_dump().values())
        if len(table.rows) > MOST_INTERVALS:
            raise Refusal(f"{table.sheet.place()} is over the limit of {MOST_INTERVALS:,} rows.")
        self.choice, self.part = choice, "deliveries" if names.date else "bills"
        self.dates = [table.column(name) for name in (names.date, names.start, names.end) if name]
        self.amount = table.column(names.amount)
        self.meter, self.unit, self.days, self.previous, self.product = (
            column_of(table, name) for name in (names.meter, names.unit, names.days, names.previous, names.product)
        )
        self.numbers = choice.numbers_in(table, self.amount, self.previous)
        self.passed_over = [PassedOver(row, "A title or a total") for row in self._titles_and_totals()]
        skipped = {row.number for row, _ in self.passed_over}
        self.entries = [row for row in table.rows if row.number not in skipped]

    def read(self) -> BillsRead:
        rows: list[_Row] = []
        ledger = Ledger(self.table, self.amount, self.numbers, is_stocked=self.part == "deliveries")

        def read_row(row: SheetRow) -> None:
            with reading(self.table, row, self.amount):
                why = ledger.why_left_out(row)
            if why:
                self.passed_over.append(PassedOver(row, why))
            else:
                rows.append(self._row(row))

        each(self._of_this_fuel(), read_row)
        names, summed = self.choice.columns, 0
        if names.end and not (names.start or names.days):
            rows = list(self._since_the_last(rows))
        elif self.part == "bills" and (intervals := [row for row in rows if row.times]):
            summed, rows = len(intervals), [row for row in rows if not row.times] + _by_day(self._each_once(intervals))
        elif self.part == "deliveries" and len(rows) > MOST_ROWS:
            summed, rows = len(rows), _by_day(rows)
        answers, lines = [row.answers(self.part) for row in rows], [row.cells.number for row in rows]
        return BillsRead(self.table, self.part, answers, lines, self.passed_over, summed)

    def product_of(self, row: SheetRow) -> str:
        return row.cell(self.product)[:100] or NO_PRODUCT

    def _of_this_fuel(self) -> Iterator[SheetRow]:
        if self.product is None and (column := products.column_of_several(guesses.ColumnPicker(self.table))):
            raise cells.Unclear(f"{self.table.sheet.place(column=column)} names more than one product.", "product")
        wanted = {name.casefold() for name in self.choice.products or []}
        for row in self.entries:
            if self.product is None or self.product_of(row).casefold() in wanted:
                yield row
            else:
                self.passed_over.append(PassedOver(row, "Another product"))

    def _titles_and_totals(self) -> Iterator[SheetRow]:
        dated = {row.number for row in self.table.rows if self._is_dated(row)}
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

    def _is_dated(self, row: SheetRow) -> bool:
        """A month's name with no amount is a title over its rows."""
        has_amount = bool(row.cell(self.amount))
        return any(_may_be_date(text) or (has_amount and cells.month_in(text)) for text in self._date_cells(row))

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

    def _row(self, row: SheetRow) -> _Row:
        with reading(self.table, row, self.meter) as meter:
            if len(meter) > 200:
                raise ValueError("This is over the limit of 200 characters.")
        return _Row(row, *self._span(row), meter, *self._amount(row))

    def _span(self, row: SheetRow) -> tuple[date, date]:
        days: list[date] = []
        for column, text in zip(self.dates, self._date_cells(row), strict=True):
            with reading(self.table, row, column):
                days += cells.month_in(text) or [self.choice.day_in(text)]
                if days[-1] < days[0]:
                    raise ValueError(f"The bill ends on {display.day(days[-1])}, before it starts.")
        if self.days is None or len(self.dates) > 1:
            return days[0], days[-1]
        with reading(self.table, row, self.days) as text:
            count, word = self.numbers.split(text)
            if count % 1 or not 1 <= count <= 1000 or word.lower() not in ("", "d", "day", "days"):
                raise ValueError(f"{cells.quoted(text)} is not a number of days.")
        rest = timedelta(days=int(count) - 1)
        return (days[0], days[0] + rest) if self.choice.columns.start else (days[-1] - rest, days[-1])

    def _amount(self, row: SheetRow) -> tuple[Decimal, str]:
        """A unit in the cell, or else in the row's own column, stands before the one that was chosen for the file."""
        with reading(self.table, row, self.amount) as text:
            value, own = self.numbers.split(text)
            if not row.own(self.amount):
                raise ValueError("This amount is merged with another row's. Give each row its own.")
        if self.previous is not None:
            with reading(self.table, row, self.previous) as text:
                if (value := value - self.numbers.split(text)[0]) < 0:
                    raise ValueError("This is over the current reading. If the meter was changed, give the usage.")
        with reading(self.table, row, self.amount if own or self.unit is None else self.unit):
            symbol = unit(guesses.usual_spelling(own or row.cell(self.unit) or self.choice.unit or "")).symbol
            BILLED.read(f"{cells.written(value)} {symbol}")
        return value, symbol

    def _since_the_last(self, rows: list[_Row]) -> Iterator[_Row]:
        """Each bill runs from the reading before it. Nothing says when a meter's first began."""
        ends: dict[str, list[date]] = {}
        for row in sorted(rows, key=lambda row: row.last):
            earlier = ends.setdefault(row.meter.casefold(), [])
            earlier += [] if row.last in earlier[-1:] else [row.last]
            if len(earlier) > 1:
                row.first = earlier[-2] + DAY
                yield row
            else:
                self.passed_over.append(PassedOver(row.cells, "Only its date counts, since its first day is not known"))

    def _each_once(self, intervals: list[_Row]) -> Iterator[_Row]:
        seen: dict[object, _Row] = {}
        for row in intervals:
            other = seen.setdefault((row.meter.casefold(), row.first, row.times), row)
            if other is row or _is_in_repeated_hour(row):
                yield row
            elif other.cells.cells == row.cells.cells:
                self.passed_over.append(PassedOver(row.cells, f"It repeats line {other.cells.number}"))
            else:
                place = f"{self.table.sheet.place(other.cells.number)} and {row.cells.number}"
                raise Refusal(
                    f"{place}: both are for one time. Remove one, or say which meter or register each is for."
                )


def _is_in_repeated_hour(row: _Row) -> bool:
    """Where daylight saving ends, 2 am comes twice."""
    return row.first == cells.clock_changes(row.first.year)[0] and bool(
        re.search(r"\b0?2:\d\d(?!.*[pP])", row.times[0])
    )


def _by_day(rows: Iterable[_Row]) -> list[_Row]:
    days: dict[object, _Row] = {}
    for row in rows:
        day = days.setdefault((row.meter, row.first, row.symbol), replace(row, last=row.first, value=Decimal(0)))
        day.value += row.value
    return list(days.values())


def _may_be_date(text: str) -> bool:
    """A mistyped date counts, so that its row is refused and not skipped. A month's name over its rows does not."""
    return cells.is_date(text) or bool(re.match(r"\d{1,4}[-/. ]\w+[-/. ]\d|\d{5}(?:[.,]\d+)?$", text))


def _refuse_overlaps(statement: BillsRead) -> None:
    """The assessment would refuse them too, but it cannot name their lines."""
    context = {"library": None, "draft": False}
    bills = [Bill.model_validate(row, context=context) for row in statement.rows]
    try:
        FuelStatement.of_bills(bills, Period.model_construct(start=bills[0].start, end=bills[0].start))
    except Overlap as overlap:
        one, other = sorted(statement.lines[index] for index in overlap.indexes)
        word = "line" if statement.table.sheet.delimiter else "row"
        raise Refusal(f"{statement.table.sheet.place(one)} and {word} {other}: {overlap}") from None
    except Invalid as fault:
        raise Refusal(f"{statement.table.sheet.place(statement.lines[int(fault.path[1])])}: {fault}") from None
