"""An edition as a workbook or as CSV files, in the shape that is imported. Every cell is text."""

import csv
import io
import zipfile
from typing import Any

from estimation.core.formula_guard import guarded
from estimation.library import Cells
from estimation.library.tables import TABLES

_WIDEST = 50  # Characters.


def _grid(cells: Cells, table: str) -> list[list[str]]:
    columns = list(TABLES[table].model_fields)
    return [columns, *([row[column] for column in columns] for row in cells[table])]


def csv_file(cells: Cells, table: str) -> bytes:
    """With a byte order mark, which is how Excel knows that it is UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows(map(guarded, row) for row in _grid(cells, table))
    return text.getvalue().encode("utf-8-sig")


def csv_files(cells: Cells) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for table in TABLES:
            archive.writestr(f"{table}.csv", csv_file(cells, table))
    return content.getvalue()


def workbook(cells: Cells) -> bytes:
    """Whole columns are formatted as text, so that a spreadsheet also leaves alone what is typed in them later."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        text, heading = book.add_format({"num_format": "@"}), book.add_format({"num_format": "@", "bold": True})
        for table in TABLES:
            sheet, grid = book.add_worksheet(table), _grid(cells, table)
            for x, column in enumerate(zip(*grid, strict=True)):
                sheet.set_column(x, x, min(max(map(len, column)) + 3, _WIDEST), text)
                for y, cell in enumerate(column):
                    if cell:
                        _write(sheet, y, x, cell, text if y else heading)
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, len(grid) - 1, len(grid[0]) - 1)
    return content.getvalue()


def _write(sheet: Any, y: int, x: int, cell: str, style: Any) -> None:
    if cell.startswith("<r>") and cell.endswith("</r>"):  # XlsxWriter would copy this into the file as markup.
        sheet.write_rich_string(y, x, cell[0], cell[1], cell[2:], style)
    else:
        # A text cell needs no apostrophe, unless the import would take some of it for a guard against formulas.
        sheet.write_string(y, x, guarded(cell) if cell.startswith(("'", '="')) else cell, style)
