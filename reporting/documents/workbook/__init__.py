"""A record as an Excel workbook. Its formulas are the recorded working, and each holds its recorded result too."""

from datetime import UTC
from io import BytesIO

from reporting.documents.record import Record
from reporting.documents.workbook import calculation, ledger, notes, summary
from reporting.documents.workbook.sheets import Book


def render(record: Record) -> bytes:
    """The same record gives the same bytes."""
    file = BytesIO()
    state = "DRAFT" if record.is_draft else f"Version {record.version}"
    with Book(file, footer=f"{state}, record {record.digest[:12]}", made_at=record.made_at.astimezone(UTC)) as book:
        front = book.sheet("Summary", summary.WIDTHS, upright=True)
        cells = calculation.write(book, record)
        summary.write(front, record, cells)
        if record.has_ledgers:
            ledger.write(book, record, cells)
        notes.write(book, record)
    return file.getvalue()
