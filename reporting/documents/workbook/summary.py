"""The first sheet: the report's totals and thresholds, each following its step of the working."""

from decimal import Decimal

from estimation.calculation.thresholds import Measure
from estimation.calculation.totals import Total
from estimation.core import display
from estimation.core.units import ratio, unit
from estimation.results.breakdown import Breakdown
from estimation.results.outcome import measure_key
from reporting.documents.parts.summary import is_only_transferred, waiting
from reporting.documents.record import Record
from reporting.documents.words import HEADINGS, VERDICTS, WAITING, codes, day, technique_key
from reporting.documents.workbook.calculation import Cells
from reporting.documents.workbook.formulas import literal
from reporting.documents.workbook.sheets import WorkbookCell, Worksheet, figure, given

WIDTHS = [46, 15, 15, 15, 15, 13, 23]

UNCHANGED = "These are the report's own figures. Change an input or a factor, and they follow."
CHANGED = "An input or a factor has been changed, so these are no longer the report's figures."
CROSSED = "Has crossed its limit"


def write(sheet: Worksheet, record: Record, cells: Cells) -> None:
    period = f"{day(record.period.start)} to {day(record.period.end)}"
    sheet.across(record.facility.name, "title")
    sheet.across(f"National Pollutant Inventory, {period}")
    if record.declaration:
        sheet.across(f"Version {record.version}, signed by {record.declaration.name} on {day(record.made_at)}.")
    else:
        errors = " It has errors, so figures may be missing: see the Notes sheet." if record.errors else ""
        sheet.across(f"Draft of {day(record.made_at)}. Nobody has signed it.{errors}", "caution")

    sheet.skip()
    changes = "+".join(cells.changes) or "0"
    sheet.across(UNCHANGED, "band", f'IF({changes}>0,"{CHANGED}","{UNCHANGED}")')
    sheet.alarm(f"A{sheet.row}", f'=A{sheet.row}<>"{UNCHANGED}"')
    sheet.across(
        "Which substances are reportable, and what replaces what, do not follow: see the Notes sheet.", "quiet"
    )

    _emissions(sheet, record, cells)
    _transfers(sheet, record, cells)
    _thresholds(sheet, record, cells)


def _right(*labels: str) -> list[WorkbookCell]:
    return [WorkbookCell(label, "right") for label in labels]


def _emissions(sheet: Worksheet, record: Record, cells: Cells) -> None:
    sheet.heading("Emissions, in kilograms")
    if not record.totals:
        sheet.across("No substance is reportable.", "quiet")
        return
    media = _right(*HEADINGS.values())
    sheet.columns("Substance", *media, "Technique", "Note")
    first = sheet.row + 1
    for total, account in zip(record.totals, record.outcome.accounts, strict=True):
        amounts = [_amount(getattr(total, cell.medium), cell.medium, account, cells) for cell in total.cells]
        if total.waits_for:
            amounts = [WorkbookCell(WAITING, "right caution", span=len(media))]
        sheet.add(total.name, *amounts, codes(total.techniques), WorkbookCell(_note(total), "quiet"))
    sheet.alarm(f"B{first}:E{sheet.row}", f"=B{first}<0")
    partial = " A partial figure leaves out a source that has none." * any(total.is_partial for total in record.totals)
    sheet.across(f"A blank is no figure, which is not the same as zero.{partial}", "quiet")
    sheet.across(f"Techniques: {technique_key()}.", "quiet")


def _amount(kg: Decimal | None, to: str, account: Breakdown, cells: Cells) -> WorkbookCell:
    if kg is None:
        return WorkbookCell("")
    step = account.total_steps.get(to)
    return figure(kg, formula=cells.steps[step][0] if step else "")


def _note(total: Total) -> str:
    holds = {
        "Not estimated": not total.has_figure and not total.waits_for,
        "Stated to be zero": total.has_figure and total.reason,
        "Transfers only": is_only_transferred(total),
        "Negligible, as published": total.negligible,
        "Partial": total.is_partial,
    }
    return ". ".join(note for note, applies in holds.items() if applies)


def _transfers(sheet: Worksheet, record: Record, cells: Cells) -> None:
    if names := waiting(record):
        sheet.across(f"{WAITING}: any transfers of {'; '.join(names)}. The Notes sheet has the questions.", "caution")
    if not record.outcome.transfers:
        return
    accounts = {account.substance: account for account in record.outcome.accounts}
    sheet.heading("Transfers, in kilograms")
    sheet.columns("Substance", WorkbookCell("Destination", span=3), *_right("Amount"), "Technique", "Reporting")
    for transfer in record.outcome.transfers:
        amount = _amount(transfer.kg, transfer.to, accounts[transfer.substance], cells)
        reporting, techniques = "Mandatory" if transfer.mandatory else "Voluntary", codes(transfer.techniques)
        reporting += ". Partial" * record.outcome.substances[transfer.substance].is_partial
        sheet.add(transfer.substance_name, WorkbookCell(transfer.destination, span=3), amount, techniques, reporting)


def _thresholds(sheet: Worksheet, record: Record, cells: Cells) -> None:
    sheet.heading("Thresholds")
    sheet.columns("Measure", *_right("Amount", "Limit"), "Unit", "As reported", "Category", "Note")
    first = sheet.row + 1
    measures = [measure for category in record.outcome.thresholds for measure in category.measures]
    for measure in measures:
        if not measure.is_trace:
            amount, note = _measured(measure, record.outcome.measure_steps.get(measure_key(measure)), sheet, cells)
            limit, state = given(measure.limit), VERDICTS[measure.state]
            sheet.add(measure.name, amount, limit, display.symbol(measure.unit), state, measure.category, note)
    sheet.alarm(f"G{first}:G{sheet.row}", f'=G{first}="{CROSSED}"')
    if any(measure.is_trace for measure in measures):
        sheet.across("A substance whose use is under a hundredth of its limit is not listed.", "quiet")


def _measured(
    measure: Measure, number: int | None, sheet: Worksheet, cells: Cells
) -> tuple[WorkbookCell, WorkbookCell]:
    """A measure's amount, and a note that speaks up if a change takes it across its limit."""
    if measure.value is None or measure.bound:
        return WorkbookCell(measure.value_text, "right"), WorkbookCell("")
    if number is None:
        return figure(measure.value), WorkbookCell("As entered", "quiet")
    result, step = cells.steps[number]
    if (per := ratio(unit(measure.unit), unit(step.unit))) != 1:
        result += f"/{literal(Decimal(per.numerator) / per.denominator)}"
    # Rounded, so that the residue of binary arithmetic decides nothing.
    row, crossed = sheet.row + 1, "<" if measure.state == "over" else ">="
    note = WorkbookCell("", formula=f'IF(ROUND(B{row}/C{row},12){crossed}1,"{CROSSED}","")')
    return figure(measure.value, formula=result), note
