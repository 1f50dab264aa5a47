"""The sheet of what became of each substance at each source. Each amount follows its step of the working."""

from decimal import Decimal

from estimation.calculation.trace import Fate
from estimation.core.codes import MEDIA
from estimation.results.breakdown import Contribution
from reporting.documents.parts.ledger import DEDUCTED, FATES, sum_of
from reporting.documents.record import Record
from reporting.documents.words import WAITING
from reporting.documents.workbook.calculation import Cells
from reporting.documents.workbook.sheets import Book, WorkbookCell, Worksheet, figure

_COLUMNS = dict(zip(Fate, "CDEFGHI", strict=True))


def write(book: Book, record: Record, cells: Cells) -> None:
    sheet = book.sheet("Ledger", [26, 44, *[14] * len(Fate), 12])
    sheet.across("Ledger, in kilograms", "title")
    sheet.across(
        "What is formed, less what is replaced, removed, left with no figure and transferred, is emitted, so nothing "
        "is left over. What is captured is on its way to one of those.",
        "quiet",
    )
    headings = (WorkbookCell(label, "right") for label in (*FATES.values(), "Left over"))
    sheet.columns("Source", "Because of", *headings, repeated=True)
    for account in record.outcome.accounts:
        if account.contributions:
            sheet.across(account.name, "band")
        for part in account.contributions:
            if part.waits_for:
                sheet.add(part.name, WorkbookCell(WAITING, "caution"))
            elif part.ledger:
                _ledger(sheet, part, cells)
            else:
                _unchanged(sheet, part, cells)


def _unchanged(sheet: Worksheet, part: Contribution, cells: Cells) -> None:
    """All that is formed leaves, so each result is one row."""
    for line in part.lines:
        amount = _amount(line.kg, line.step, cells)
        amounts = {Fate.FORMED: amount, Fate.EMITTED if line.to in MEDIA else Fate.TRANSFERRED: amount}
        sheet.add(part.name, line.label, *(amounts.get(fate, "") for fate in Fate), _left_over(sheet))


def _ledger(sheet: Worksheet, part: Contribution, cells: Cells) -> None:
    first = sheet.row + 1
    for line in part.ledger:
        amount = _amount(line.kg, line.step, cells)
        sheet.add(part.name, line.label, *(amount if fate is line.fate else "" for fate in Fate), "")
    sums = [
        figure(sum_of(part.ledger, fate), style="bold", formula=f"SUM({column}{first}:{column}{sheet.row})")
        if any(line.fate is fate and line.kg is not None for line in part.ledger)
        else ""
        for fate, column in _COLUMNS.items()
    ]
    sheet.add(WorkbookCell(part.name, "bold"), WorkbookCell("In all", "bold"), *sums, _left_over(sheet))


def _amount(kg: Decimal | None, step: int | None, cells: Cells) -> WorkbookCell:
    if kg is None:
        return WorkbookCell("Not known", "right caution")
    return figure(kg, formula=cells.steps[step][0] if step else "")


def _left_over(sheet: Worksheet) -> WorkbookCell:
    """Rounded to a millionth of a kilogram, so that the residue of binary arithmetic does not show."""
    formed, *gone = (f"{_COLUMNS[fate]}{sheet.row + 1}" for fate in (Fate.FORMED, *DEDUCTED, Fate.EMITTED))
    return figure(Decimal(0), style="quiet", formula=f"ROUND({formed}-SUM({','.join(gone)}),6)")
