"""A data request that has been filled in: which report it is for, and the figure on each of its rows."""

from collections.abc import Sequence
from typing import NamedTuple

from estimation.core.problems import MOST_REASONS, Refusal
from estimation.readers.tables.cells import Ambiguous, Numbers, Unclear, is_error, is_number, quoted, written
from estimation.readers.tables.sheets import Sheet, SheetRow, Table, find_table, plain, read_sheets

WHERE, WHAT, LAST_YEAR, SO_FAR, THIS_YEAR, UNIT, REFERENCE = COLUMNS = (
    "Where",
    "What",
    "Last year",
    "Entered so far",
    "This year",
    "Unit",
    "Reference",
)
FACILITY, PERIOD, REQUEST = "Facility", "Period", "Request"
MOST_ROWS = 50_000

_NEEDED = (WHERE, WHAT, THIS_YEAR, UNIT, REFERENCE)


class RequestRow(NamedTuple):
    """Its `figure` is written as a quantity takes it, and is empty if the cell was."""

    number: int
    where: str
    what: str
    figure: str
    unit: str
    reference: str


class FilledRequest:
    """`heading` has what the rows above the table say, by their labels. It is empty if they were deleted."""

    def __init__(self, content: bytes, name: str):
        self._table = _table_in(read_sheets(content, name, most_rows=MOST_ROWS))
        self._columns = {column: self._table.column(column) for column in _NEEDED}
        above = (
            list(filter(None, row.cells)) for row in self._table.sheet.rows if row.number < self._table.heading.number
        )
        said = {plain(cells[0]): cells[1] for cells in above if len(cells) > 1}
        self.heading = {label: said[plain(label)] for label in (FACILITY, PERIOD, REQUEST) if plain(label) in said}

    def place(self, row: RequestRow, column: str = THIS_YEAR) -> str:
        return self._table.sheet.place(row.number, column)

    def rows(self, decimal: str = "") -> list[RequestRow]:
        """Raises `Unclear` if the `decimal` mark is needed, and `Refusal` naming each cell that is no figure."""
        table, rows, faults = self._table, [], []
        figures = [row.cell(self._columns[THIS_YEAR]) for row in table.rows]
        numbers = Numbers(decimal) if decimal else Numbers.found_in(figures, table.sheet.delimiter)
        for row, figure in zip(table.rows, figures, strict=True):
            where, what, _, unit, reference = (row.cell(self._columns[column]) for column in _NEEDED)
            place = table.place(row, self._columns[THIS_YEAR])
            try:
                typed = self._figure(row, numbers) if reference else figure
                rows.append(RequestRow(row.number, where, what, typed, unit, reference))
            except Ambiguous as doubt:
                raise Unclear(f"{place}: {doubt}", doubt.option) from None
            except ValueError as fault:
                faults.append(f"{place}: {fault}")
        if faults:
            raise Refusal(*faults[:MOST_REASONS])
        return [row for row in rows if row.reference or row.figure]

    def _figure(self, row: SheetRow, numbers: Numbers) -> str:
        text = row.cell(self._columns[THIS_YEAR])
        if not text:
            return ""
        if not row.own(self._columns[THIS_YEAR]):
            raise ValueError("This cell is merged with another. Give each row a figure of its own.")
        if is_error(text):
            raise ValueError(f"Its formula has failed, and shows {quoted(text)}.")
        bound = text[0] if text[0] in "<>≤≥" else ""
        bare = text[1:].lstrip() if bound else text
        if not is_number(bare):
            raise ValueError(f"{quoted(text)} is not a number. Type 0 for none, or leave it blank if it is not known.")
        value, rest = numbers.split(bare)
        return f"{bound}{written(value)} {numbers.respelt(rest)}".strip()


def _table_in(sheets: Sequence[Sheet]) -> Table:
    if not any(sheet.heading([THIS_YEAR]) for sheet in sheets):
        raise Refusal(f"{sheets[0].file} is not a data request: it has no column headed “{THIS_YEAR}”.")
    return find_table(sheets, COLUMNS)
