"""The workbook that asks a site for its year's figures, and the references by which its rows are known again."""

import json
from dataclasses import dataclass
from decimal import Decimal
from hashlib import sha256
from io import BytesIO
from typing import NamedTuple

from django.utils import timezone

from estimation.core import display
from estimation.core.problems import Path
from estimation.core.quantities import QuantityKind
from estimation.inputs import yearly
from estimation.inputs.report import Energy
from estimation.readers.data_request import COLUMNS, FACILITY, PERIOD, REQUEST, THIS_YEAR, UNIT
from estimation.readers.tables.sheets import plain
from reporting.documents.workbook.sheets import Book, WorkbookCell
from reporting.reports.draft import Draft
from reporting.reports.models import DraftRow, Report
from reporting.wizard.forms.yearly_amounts import all_amounts, holder_of, kind_of

_WIDTHS = (24, 50, 17, 17, 16, 10, 14)
_GUIDANCE = (
    f"Type each figure under “{THIS_YEAR}”, and change its unit if yours is another. Type 0 for "
    "none, and leave a cell blank if you do not know it.",
    "An amount is for the whole period. You may sort or delete whole rows.",
    "Tell the sender of any new material, fuel, equipment, waste or spill.",
)


class Slot(NamedTuple):
    """Where one figure goes: a path in one of the draft's rows or, with no row, in its energy."""

    row: DraftRow | None
    path: Path


@dataclass(frozen=True, slots=True)
class Wanted:
    """One row of the request. Its `slots` are by their codes."""

    where: str
    what: str
    kind: QuantityKind
    last_year: str
    now: str
    slots: dict[str, Slot]

    @property
    def reference(self) -> str:
        return " ".join([check_of(self.where, self.what), *self.slots])


def wanted_by(draft: Draft) -> list[Wanted]:
    report = draft.report
    wanted = [
        Wanted(
            amount.place,
            amount.label,
            kind_of(amount.last_year, amount.last_year.text or amount.now),
            amount.last_year.text,
            amount.now,
            {_code(report, slot): slot for slot in (Slot(row, amount.last_year.path) for row in amount.rows)},
        )
        for amount in all_amounts(draft)
    ]
    was = draft.rollover.energy.get("electricity", "") if draft.rollover else ""
    (power,), now = yearly.quantities(Energy, {"electricity": was}), report.energy.get("electricity", "")
    what, slot = f"{power.label}. {power.prompt.hint}", Slot(None, power.path)
    return [*wanted, Wanted("Energy", what, kind_of(power, was or now), was, now, {_code(report, slot): slot})]


def request_code(report: Report) -> str:
    return f"NPI-{report.facility_id}-{report.start:%Y%m%d}-{report.end:%Y%m%d}"


def check_of(where: str, what: str) -> str:
    """The start of a reference. It shows if a row's words have been parted from it, as by sorting only some columns."""
    return f"r{_digest(plain(where + what))[:4]}"


def _code(report: Report, slot: Slot) -> str:
    """No other site or year has it. One in a row's own list changes with that list, in which it has only a position."""
    row, shape = slot.row, []
    if row and len(slot.path) > 1:
        holder = holder_of(row.answers, slot.path)
        shape = [len(row.answers[str(slot.path[0])]), holder.get("to"), holder.get("material")]
    return _digest(json.dumps([request_code(report), row and (row.part, row.key), slot.path, shape]))[:10]


def _digest(text: str) -> str:
    return sha256(text.encode()).hexdigest()


def workbook(draft: Draft) -> bytes:
    report, file = draft.report, BytesIO()
    with Book(file, footer=request_code(report), made_at=timezone.now()) as book:
        sheet = book.sheet("Data request", _WIDTHS)
        sheet.across("Figures needed for the National Pollutant Inventory", "title")
        for label, text in {
            FACILITY: report.facility.name,
            PERIOD: report.dates,
            REQUEST: request_code(report),
        }.items():
            sheet.add(WorkbookCell(label, "bold"), WorkbookCell(text, span=len(_WIDTHS) - 1), style="")
        for line in (*_GUIDANCE, *_logger_files(draft)):
            sheet.across(line, "quiet")
        sheet.skip()
        sheet.columns(*COLUMNS, repeated=True)
        first = sheet.row
        for each in wanted_by(draft):
            sheet.add(
                each.where,
                each.what,
                *(WorkbookCell(shown(text), "right") for text in (each.last_year, each.now)),
                WorkbookCell("", "input right", is_for_typing=True),
                WorkbookCell(each.kind.usual, "input"),
                WorkbookCell(each.reference, "quiet clipped"),
            )
            if units := list(dict.fromkeys(filter(None, [*each.kind.units, each.kind.usual]))):
                sheet.offer(COLUMNS.index(UNIT), units)
        sheet.sortable(first)
    return file.getvalue()


def shown(typed: str) -> str:
    """As it was typed, unless it is the long sum of some bills."""
    number, _, unit = typed.partition(" ")
    is_long = len(number) > 12 and number.replace(".", "", 1).isdecimal()
    return display.quantity(Decimal(number), unit) if is_long else display.typed(typed)


def _logger_files(draft: Draft) -> list[str]:
    """A monitor that was read from a file has no figure to type."""
    before = draft.rollover.rows.get("estimates", []) if draft.rollover else []
    rows = (draft.estimates.get(was["key"]) for was in before if "logger" in was)
    names = [row.source.name for row in rows if row and "logger" not in row.answers]
    return [f"Please send the monitor’s logger file too, for {display.series(names)}."] if names else []
