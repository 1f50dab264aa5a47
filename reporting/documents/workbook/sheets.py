"""How the workbook looks, and the one place where a cell is written. Text is never taken for a formula or a link."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any, BinaryIO, Self

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_col_to_name

from estimation.core import display

_FONT = {"font_name": "Arial", "font_size": 10, "font_color": "#17282f", "valign": "top", "text_wrap": True}
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"font_size": 16, "bold": True},
    "heading": {"font_size": 12, "bold": True, "font_color": "#0b5563"},
    "column": {"bold": True, "font_color": "#ffffff", "bg_color": "#0b5563", "valign": "vcenter"},
    "band": {"bold": True, "bg_color": "#eef4f5"},
    "ruled": {"bottom": 1, "bottom_color": "#d7dfe2"},
    "right": {"align": "right"},
    "left": {"align": "left"},
    "text": {"align": "left", "indent": 1},
    "bold": {"bold": True},
    "quiet": {"font_color": "#55666e"},
    "struck": {"font_color": "#55666e", "font_strikeout": True},
    "caution": {"font_color": "#a8430f", "bold": True},
    "clipped": {"text_wrap": False, "font_size": 8},
    "input": {"font_color": "#0000ff", "bg_color": "#fffbe6"},
}
_ALARM = {"font_color": "#8c3508", "bg_color": "#fce5d3", "bold": True}
_A4 = 9
_LINE, _TALLEST = 13.0, 409.0  # Points.


@dataclass(frozen=True, slots=True)
class WorkbookCell:
    """With a `formula`, `value` is what a viewer shows if it does not recalculate."""

    value: str | Decimal
    style: str = ""  # Names from `_STYLES`, with spaces between them.
    formula: str = ""
    number_format: str = "General"
    span: int = 1  # Columns.
    is_for_typing: bool = False  # It is left empty for a number, so it is not marked as text.


def figure(value: Decimal, unit: str = "", style: str = "", formula: str = "") -> WorkbookCell:
    """A result, shown to the PDF's digits. It keeps room for decimals that a changed input may give it."""
    is_percentage = unit.startswith("%")
    if not value and not is_percentage:
        return WorkbookCell(value, f"right {style}", formula)
    magnitude = (value * 100 if is_percentage else value).adjusted() if value else 0
    places = display.DIGITS - 1 - magnitude
    pattern = "0.0####E+00" if magnitude < -6 else f"#,##0.0{'#' * (places - 1)}" if places > 0 else "#,##0"
    return WorkbookCell(value, f"right {style}", formula, pattern + "%" * is_percentage)


def given(value: Decimal, unit: str = "", style: str = "") -> WorkbookCell:
    """An input or a factor, with all its digits."""
    if unit.startswith("%"):
        return WorkbookCell(value, f"right {style}", number_format=f"0.0{'#' * 8}%")
    is_large = abs(value) >= 1000 and value == value.to_integral_value()
    return WorkbookCell(value, f"right {style}", number_format="#,##0" if is_large else "General")


def unit_text(unit: str) -> str:
    """A percentage's sign is in its number's format."""
    return display.symbol(unit.removeprefix("%"))


class Book:
    def __init__(self, file: BinaryIO, *, footer: str, made_at: datetime):
        self._workbook = Workbook(file, {"in_memory": True})
        self._workbook.set_properties({"title": "NPI report", "author": "NPI Reporter", "created": made_at})
        self._formats: dict[tuple[str, str, bool], Any] = {}
        self.footer = footer
        self.alarm = self._workbook.add_format(_ALARM)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._workbook.close()

    def sheet(self, name: str, widths: Sequence[int], *, upright: bool = False) -> "Worksheet":
        worksheet = self._workbook.add_worksheet(name)
        if not upright:
            worksheet.set_landscape()
        return Worksheet(self, worksheet, widths)

    def format_of(self, cell: WorkbookCell, style: str = "") -> Any:
        # The quote prefix keeps a name such as =1+1 as text even after someone edits its cell.
        is_text = isinstance(cell.value, str) and not (cell.formula or cell.is_for_typing)
        key = (f"{style} {cell.style}", cell.number_format, is_text)
        if key not in self._formats:
            looks = {name: value for part in key[0].split() for name, value in _STYLES[part].items()}
            traits = {"num_format": cell.number_format, "quote_prefix": is_text}
            self._formats[key] = self._workbook.add_format(_FONT | looks | traits)
        return self._formats[key]


class Worksheet:
    """A worksheet that is written from the top down."""

    def __init__(self, book: Book, worksheet: Any, widths: Sequence[int]):
        self._book, self._worksheet, self._widths = book, worksheet, widths
        self.row = 0  # The last row written, as a spreadsheet numbers it.
        self._spare = 0  # Cells used beyond the last column of the next row.
        for column, width in enumerate(widths):
            worksheet.set_column(column, column, width)
        worksheet.hide_gridlines(2)
        worksheet.set_paper(_A4)
        worksheet.set_margins(0.5, 0.5, 0.6, 0.7)
        worksheet.fit_to_pages(1, 0)
        worksheet.set_footer(f'&L&"Arial"&8NPI Reporter: &A. {book.footer}&R&"Arial"&8Page &P of &N')

    def at(self, cells: str) -> str:
        """How another sheet refers to these cells."""
        return f"{self._worksheet.name}!{cells}"

    def add(self, *cells: WorkbookCell | str, style: str = "ruled") -> None:
        """A row of a table. Its height is set here, since not every viewer fits a row to its text."""
        column, height = 0, _LINE
        for entry in cells:
            cell = WorkbookCell(entry) if isinstance(entry, str) else entry
            is_beside_figure = column > 0 and "right" not in cell.style
            self._write(column, cell, f"{style} text" if is_beside_figure else style)
            height = max(height, _height(cell, style, sum(self._widths[column : column + cell.span])))
            column += cell.span
        self._worksheet.set_row(self.row, min(height + 3, _TALLEST))
        self._next()

    def columns(self, *labels: WorkbookCell | str, repeated: bool = False) -> None:
        if repeated:
            self._worksheet.freeze_panes(self.row + 1, 0)
            self._worksheet.repeat_rows(self.row)
        self.add(*labels, style="column")

    def across(self, text: str, style: str = "", formula: str = "") -> None:
        self.add(WorkbookCell(text, formula=formula, span=len(self._widths)), style=style)

    def heading(self, text: str) -> None:
        self.skip()
        self.across(text, "heading")

    def skip(self) -> None:
        self._next()

    def aside(self, formula: str) -> str:
        """Put a part of the next row's formula out beyond the table, and give its cell."""
        self._spare += 1
        column = len(self._widths) + self._spare
        self._worksheet.write_formula(self.row, column, formula, None, "")
        self._worksheet.set_column(column, column, None, None, {"hidden": True})
        return f"{xl_col_to_name(column)}{self.row + 1}"

    def alarm(self, cells: str, condition: str) -> None:
        """Colour these cells while the condition, written for the first of them, holds."""
        self._worksheet.conditional_format(
            cells, {"type": "formula", "criteria": condition, "format": self._book.alarm}
        )

    def numbers_only(self, cells: str) -> None:
        rule = {"validate": "decimal", "criteria": "between", "minimum": -1e15, "maximum": 1e15}
        self._worksheet.data_validation(cells, rule | {"error_message": "Type a number alone, in the unit beside it."})

    def offer(self, column: int, choices: list[str]) -> None:
        """Give a cell of the last row a list to choose from. Anything else may still be typed."""
        rule = {"validate": "list", "source": choices, "show_error": False}
        self._worksheet.data_validation(self.row - 1, column, self.row - 1, column, rule)

    def sortable(self, heading: int) -> None:
        """Let the table under this row be sorted and filtered, with all its columns together."""
        self._worksheet.autofilter(heading - 1, 0, self.row - 1, len(self._widths) - 1)

    def _write(self, column: int, cell: WorkbookCell, style: str) -> None:
        place, look = (self.row, column), self._book.format_of(cell, style)
        value = float(cell.value) if isinstance(cell.value, Decimal) else cell.value
        if cell.span > 1:
            self._worksheet.merge_range(*place, self.row, column + cell.span - 1, "", look)
        if cell.formula:
            self._worksheet.write_formula(*place, f"={cell.formula}", look, value)
        elif isinstance(value, float):
            self._worksheet.write_number(*place, value, look)
        elif value:
            self._worksheet.write_string(*place, value, look)
        else:
            self._worksheet.write_blank(*place, None, look)

    def _next(self) -> None:
        self.row, self._spare = self.row + 1, 0


def _height(cell: WorkbookCell, style: str, width: int) -> float:
    """A column's width counts digits, which are a little wider than the average letter."""
    if isinstance(cell.value, Decimal) or "clipped" in cell.style:
        return 0
    scale: float = _STYLES.get(style, {}).get("font_size", 10) / 10
    room = int((width - 2) / scale)
    lines = sum(1 if len(line) <= room else len(textwrap.wrap(line, room)) for line in cell.value.split("\n"))
    return lines * scale * _LINE
