"""How a file is to be read: which sheet, which columns and which units. A report file or a page makes the choice."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from string import ascii_uppercase
from typing import Annotated, Literal, NamedTuple

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, StringConstraints

from estimation.core.problems import MOST_REASONS, Refusal, nearest
from estimation.core.quantities import QuantityKind
from estimation.readers.tables import cells
from estimation.readers.tables.cells import Numbers, Unclear
from estimation.readers.tables.sheets import Sheet, SheetRow, Table, find_table

LETTERED = [f"Column {letter}" for letter in ascii_uppercase]
TOA5_NAMES, TOA5_DATA = 2, 5
_CELLS_CONSULTED = 200


def _as_text(value: object) -> object:
    return value if isinstance(value, str | bool | list | dict) else str(value)


def as_list(value: object) -> object:
    return value if isinstance(value, list) else [value]


Name = Annotated[str, BeforeValidator(_as_text), StringConstraints(strip_whitespace=True, min_length=1, max_length=500)]


def unit_of(kind: QuantityKind) -> AfterValidator:
    """Checks a unit as that kind of field would, and gives its usual symbol."""

    def check(text: str) -> str:
        try:
            return kind.read(f"1 {text}").unit.symbol
        except ValueError as fault:
            raise ValueError(str(fault).replace("“1 ", "“")) from None

    return AfterValidator(check)


class ChoiceModel(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


class Choice(ChoiceModel):
    """These three are needed only where a file leaves them in doubt."""

    sheet: Name | None = None
    decimal: Literal[".", ","] | None = None
    dates: Literal["day-first", "month-first"] = "day-first"

    def table_in(self, sheets: Sequence[Sheet], names: Iterable[str | None]) -> Table:
        """The table that has these columns. One with no heading has "Column A", "Column B" and so on."""
        wanted = [name for name in names if name]
        if self.sheet and not sheets[0].delimiter:
            titles = [sheet.name for sheet in sheets]
            if self.sheet not in titles:
                raise Refusal(f"{sheets[0].file} has no sheet “{self.sheet}”.{nearest(self.sheet, titles)}")
            sheets = [sheets[titles.index(self.sheet)]]
        if len(sheets) == 1 and is_toa5(sheets[0]):
            return toa5_table(sheets[0])
        if len(sheets) == 1 and set(wanted) <= set(LETTERED) and not sheets[0].heading(wanted):
            return lettered_table(sheets[0])
        try:
            return find_table(sheets, wanted)
        except Refusal as refusal:
            if sum(bool(sheet.heading(wanted)) for sheet in sheets) > 1:
                raise Unclear(refusal.reasons[0], "sheet") from None
            raise

    def numbers_in(self, table: Table, *columns: int | None) -> Numbers:
        if self.decimal:
            return Numbers(self.decimal)
        own = (row.cell(column) for row in table.rows for column in columns)
        others = (cell for row in table.rows[:_CELLS_CONSULTED] for cell in row.cells if not cells.is_date(cell))
        return Numbers.found_in(own, table.sheet.delimiter, others)

    def day_in(self, text: str) -> date:
        """A month alone stands for its first day."""
        if month := cells.month_in(text):
            return month[0]
        return cells.day_in(text, month_first=self.dates == "month-first")


def is_toa5(sheet: Sheet) -> bool:
    return len(sheet.rows) > 1 and sheet.rows[0].cell(0) == "TOA5"


def toa5_table(sheet: Sheet) -> Table:
    """A Campbell logger's file. Its names are on line 2, over a line of units and one that says how it sampled."""
    table = sheet.under(sheet.rows[TOA5_NAMES - 1])
    return Table(sheet, table.heading, [row for row in table.rows if row.number >= TOA5_DATA])


def lettered_table(sheet: Sheet) -> Table:
    width = max(len(row.cells) for row in sheet.rows)
    return Table(sheet, SheetRow(0, (*LETTERED, *[""] * width)[:width]), sheet.rows)


class PassedOver(NamedTuple):
    """A row that does not count, and why."""

    row: SheetRow
    why: str


def column_of(table: Table, name: str | None) -> int | None:
    return table.column(name) if name else None


def each(rows: Iterable[SheetRow], read: Callable[[SheetRow], object]) -> None:
    """Read every row, and then refuse for all the bad ones at once. A question comes first, as it may mend the rest."""
    reasons: dict[str, None] = {}
    for row in rows:
        try:
            read(row)
        except Unclear:
            raise
        except Refusal as refusal:
            reasons |= dict.fromkeys(refusal.reasons)
            if len(reasons) >= MOST_REASONS:
                break
    if reasons:
        raise Refusal(*reasons)


@contextmanager
def reading(table: Table, row: SheetRow, column: int | None = None) -> Iterator[str]:
    """A cell's text. Any `ValueError` about it becomes a refusal that gives its place."""
    try:
        if cells.is_error(text := row.cell(column)):
            raise ValueError(f"“{text}” is a spreadsheet's error, not a value. Mend its formula, or type the value.")
        yield text
    except ValueError as fault:
        raise cells.refusal(fault, table.place(row, column)) from None
