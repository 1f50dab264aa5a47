"""Tables as people save them, for the readers' tests."""

import csv
import io
from datetime import date

import xlsxwriter

from estimation.site.periods import Period

YEAR = Period.model_construct(start=date(2025, 7, 1), end=date(2026, 6, 30))


def workbook(**sheets):
    """An xlsx file with these rows on each sheet."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "default_date_format": "d/m/yy h:mm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return content.getvalue()


def _rewritten(text, change=lambda rows: rows, **dialect):
    out = io.StringIO()
    csv.writer(out, lineterminator="\n", **dialect).writerows(change(list(csv.reader(io.StringIO(text)))))
    return out.getvalue().encode()


def _continental(rows):
    return [[cell.translate(str.maketrans(".,", ",.")) for cell in row] for row in rows]


# Each takes a plain CSV text whose first line is its heading.
SAVED = {
    "with a byte-order mark": lambda text: text.encode("utf-8-sig"),
    "in UTF-16": lambda text: text.encode("utf-16"),
    "in UTF-16 with no mark": lambda text: text.encode("utf-16-le"),
    "in Windows-1252": lambda text: ("Café’s export\n" + text).encode("windows-1252"),
    "with CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "with CR": lambda text: text.replace("\n", "\r").encode(),
    "with no last line end": lambda text: text.rstrip().encode(),
    "with tabs": lambda text: _rewritten(text, delimiter="\t"),
    "with semicolons and decimal commas": lambda text: _rewritten(text, _continental, delimiter=";"),
    "with a line that names the separator": lambda text: b"sep=|\n" + _rewritten(text, delimiter="|"),
    "all in quotes": lambda text: _rewritten(text, quoting=csv.QUOTE_ALL),
    "with spaces": lambda text: _rewritten(text, lambda rows: [[f" {cell} " for cell in row] for row in rows]),
    "under titles": lambda text: f"Export, for the year\n\n{text}".encode(),
    "with shouted headings": lambda text: _rewritten(text, lambda rows: [map(str.upper, rows[0]), *rows[1:]]),
    "with empty rows and columns": lambda text: _rewritten(
        text, lambda rows: [x for r in rows for x in (["", *r, ""], [])]
    ),
    "backwards": lambda text: _rewritten(text, lambda rows: [row[::-1] for row in (rows[0], *rows[:0:-1])]),
    "with its heading again": lambda text: (text + text.partition("\n")[0]).encode(),
    "with a note of two lines": lambda text: _rewritten(text, lambda rows: [[*row, "See\nover"] for row in rows]),
    "as a workbook": lambda text: workbook(Cover=[["Export"]], Data=csv.reader(io.StringIO(text))),
}
