"""A data request that has come back: each change that it would make, and each of its rows that cannot be used."""

import copy
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.core.files.base import File

from estimation.core import display
from estimation.core.problems import MOST_REASONS, Refusal
from estimation.inputs.validation import read_inputs
from estimation.readers.data_request import FACILITY, PERIOD, REQUEST, UNIT, FilledRequest, RequestRow
from estimation.readers.tables.cells import Unclear
from reporting.reports.draft import SOURCE_MODELS, report_file
from reporting.reports.models import Answers, DraftRow, Report
from reporting.reports.starting import rollover
from reporting.ui.quantities import Typed
from reporting.uploads.data_request import Slot, Wanted, check_of, request_code, shown, wanted_by
from reporting.uploads.forms.base import UploadForm, UploadPreview
from reporting.uploads.models import Upload, UploadKind
from reporting.wizard import links

FAR = 10  # Times last year's figure, or a part of it. That is more often a slip of unit than a change.
_MARKS = {"": "Choose…", ".": "A point, as in 1,234.5", ",": "A comma, as in 1.234,5"}


@dataclass(frozen=True, slots=True)
class Supplied:
    """A figure from one row of the file, and the places that it goes."""

    row: RequestRow
    wanted: Wanted
    text: str
    slots: list[Slot]

    @property
    def is_change(self) -> bool:
        return (
            not self.wanted.now or self._times(self.wanted.now) != 1 or ("<" in self.text) != ("<" in self.wanted.now)
        )

    @property
    def figures(self) -> list[str]:
        return [shown(text) for text in (self.wanted.last_year, self.wanted.now, self.text)]

    @property
    def caution(self) -> str:
        times = self._times(self.wanted.last_year)
        if times and (times >= FAR or times * FAR <= 1):
            return f"{display.summary(times)} times last year’s. Is the unit right?"
        return ""

    def _times(self, other: str) -> Decimal | None:
        """This over another figure, if that is one of the same measure."""
        with suppress(ValueError):
            new, old = self.wanted.kind.read(self.text), self.wanted.kind.read(other)
            if new.unit is old.unit and new.ends == old.ends:
                return Decimal(1)
            if old.value and new.unit.measure == old.unit.measure and not self.wanted.kind.negative:  # A temperature.
                return new.to(old.unit).value / old.value
        return None


class RequestForm(UploadForm):
    kind = UploadKind.REQUEST
    title = "Check the data request"
    action = "Save these figures"
    page = "check_request"

    @classmethod
    def inspect(cls, upload: Upload, file: "File[Any]", name: str) -> None:
        assert upload.report is not None
        _opened(file.read(), name, upload.report)

    def read(self) -> UploadPreview:
        file = _opened(b"".join(self.upload.content()), self.upload.name, self.draft.report)
        rows = self._rows_of(file)
        known = {code for row in rows for code in row.reference.lower().split()} & self._wanted_by_code.keys()
        if not known:
            raise Refusal(f"No row of {self.upload.name} is one that this report asks for. Download its own request.")
        supplied, unused = self._supplied(rows, file)
        changes = [each for each in supplied if each.is_change]
        changed, self._energy = self._applied(changes)
        self._check(changes, changed, file)

        answered = {id(each.wanted) for each in supplied}
        unanswered = [each for each in self._wanted if id(each) not in answered]
        context = {
            "changes": changes,
            "unchanged": len(supplied) - len(changes),
            "unused": unused,
            "removed": [each for each in unanswered if known.isdisjoint(each.slots)],
            "blank": [each for each in unanswered if not known.isdisjoint(each.slots) and not each.now],
        }
        return UploadPreview(list(changed.values()), context, replaces=[{"figures": [c.figures for c in changes]}])

    def save(self, preview: UploadPreview) -> None:
        super().save(preview)
        self.draft.report.energy = self._energy
        self.draft.report.save(update_fields=["energy"])

    def done(self, preview: UploadPreview) -> tuple[str, str]:
        count, carried = len(preview.context["changes"]), self.draft.rollover
        onward = links.page(self.draft, "new-year" if carried and not carried.is_confirmed else "tasks")
        return f"Saved {count} figure{'s' * (count != 1)} from {self.upload.name}.", onward

    @cached_property
    def _wanted(self) -> list[Wanted]:
        return wanted_by(self.draft)

    @cached_property
    def _wanted_by_code(self) -> dict[str, Wanted]:
        return {code: each for each in self._wanted for code in each.slots}

    def _rows_of(self, file: FilledRequest) -> list[RequestRow]:
        try:
            return file.rows()
        except Unclear:
            self.select("decimal", "Decimal mark in the file", _MARKS)
            return file.rows(self.answer("decimal") or "")

    def _supplied(self, rows: Sequence[RequestRow], file: FilledRequest) -> tuple[list[Supplied], list[Answers]]:
        supplied: list[Supplied] = []
        unused, faults = [], []
        given: dict[str, Supplied] = {}
        for row in (row for row in rows if row.figure):
            check, *codes = row.reference.lower().split() or [""]
            codes = [code for code in codes if code in self._wanted_by_code]
            if reason := _why_unused(row, check, codes):
                unused.append({"row": row, "reason": reason})
                continue
            for wanted in {id(each): each for each in map(self._wanted_by_code.__getitem__, codes)}.values():
                own = [code for code in codes if code in wanted.slots]
                try:
                    each = Supplied(row, wanted, _quantity(row, wanted), [wanted.slots[code] for code in own])
                except ValueError as fault:
                    faults.append(f"{file.place(row)}: {fault}")
                    continue
                if (earlier := given.get(own[0])) and earlier.text != each.text:
                    faults.append(
                        f"{file.place(row)}: row {earlier.row.number} gives {earlier.text} for the same thing."
                    )
                elif not earlier:
                    given |= dict.fromkeys(own, each)
                    supplied.append(each)
        if faults:
            raise Refusal(*faults[:MOST_REASONS])
        return supplied, unused

    def _applied(self, changes: Sequence[Supplied]) -> tuple[dict[tuple[str, str], DraftRow], Answers]:
        """Copies of the rows that change, and of the energy."""
        changed: dict[tuple[str, str], DraftRow] = {}
        energy = dict(self.draft.report.energy)
        for change in changes:
            for row, path in change.slots:
                if row and (row.part, row.key) not in changed:
                    changed[row.part, row.key] = own = copy.copy(row)
                    own.answers = copy.deepcopy(row.answers)
                rollover.put(changed[row.part, row.key].answers if row else energy, path, change.text)
        return changed, energy

    def _check(
        self, changes: Sequence[Supplied], changed: dict[tuple[str, str], DraftRow], file: FilledRequest
    ) -> None:
        """Refuse a figure that is sound in itself and does not fit its row, such as too large a closing stock."""
        draft = self.draft

        def after(part: str) -> list[Any]:
            return [changed.get((part, row.key), row) for row in draft.tables[part]]

        parts = [row for model in SOURCE_MODELS for row in after(model.part)]
        data = report_file(draft.report, after("materials"), draft.sources, parts, draft.reasons.values())
        from_row = {(row.part, row.key, path): c.row for c in changes for row, path in c.slots if row}
        from_row |= {(part, key, ()): row for (part, key, _), row in from_row.items()}

        def faults() -> Iterator[str]:
            for unfinished in read_inputs(data, self.library, draft=True).incomplete:
                part, key = unfinished.place.part, unfinished.place.row
                for problem in (each for each in unfinished.problems if not (each.lacking or each.waiting)):
                    if row := from_row.get((part, key, problem.path)) or from_row.get((part, key, ())):
                        yield f"{file.place(row)}: {problem.message}"

        if found := list(dict.fromkeys(faults())):
            raise Refusal(*found[:MOST_REASONS])


def _opened(content: bytes, name: str, report: Report) -> FilledRequest:
    """Raises `Refusal` if its heading is that of another site or year."""
    file, own = FilledRequest(content, name), request_code(report)
    code = file.heading.get(REQUEST, own).upper()
    if code.split("-")[:2] != own.split("-")[:2]:
        other = file.heading.get(FACILITY, "another facility")[:200]
        raise Refusal(f"{name} is the request for {other}. This report is for {report.facility}.")
    if code != own:
        other = file.heading.get(PERIOD, "another period")[:200]
        raise Refusal(f"{name} is the request for {other}. This report is for {report.dates}.")
    return file


def _why_unused(row: RequestRow, check: str, codes: Sequence[str]) -> str:
    if not row.reference:
        return "It was added to the request. Add it to the report on its own page."
    if not codes:
        return "The report no longer asks for it."
    if check != check_of(row.where, row.what):
        return "Its words do not go with its reference. They were edited, or only some columns were sorted."
    return ""


def _quantity(row: RequestRow, wanted: Wanted) -> str:
    typed = Typed(row.figure, row.unit, is_chosen=bool(row.unit))
    if typed.other_unit:
        raise ValueError(f"“{row.figure}” has its own unit, and the column “{UNIT}” says {row.unit}. Which is right?")
    wanted.kind.read(str(typed))
    return str(typed)
