"""What the forms for every kind of table share: their first answers, the preview, and saving it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

from django import forms
from django.core.files.base import File
from django.http import QueryDict

from estimation.assessment import Assessment, assess
from estimation.core.problems import Refusal
from estimation.inputs.validation import read_inputs
from estimation.readers.tables import guesses
from estimation.readers.tables.cells import Unclear
from estimation.readers.tables.sheets import Sheet, SheetRow, read_sheets
from estimation.site.periods import Period
from reporting.reports.draft import Draft
from reporting.reports.models import Answers, DraftRow
from reporting.ui.forms import revision_of
from reporting.uploads.forms.columns import DECISION, ColumnsForm, brief
from reporting.uploads.forms.memory import Memory
from reporting.uploads.models import Kind, Upload


class Gone(Exception):
    """The row that an upload was for has been removed from the draft."""


@dataclass
class Preview:
    """The rows that confirming would save, and what the page shows of them."""

    rows: Sequence[DraftRow]
    context: dict[str, Any]
    removed: Sequence[DraftRow] = ()
    replaces: list[Answers] = field(default_factory=list)

    @property
    def revision(self) -> str:
        """Changes if what would be saved does, or what it would overwrite."""
        return revision_of([[row.answers for row in self.rows], self.replaces])


class TableForm(ColumnsForm):
    """It holds what was posted, or else how the last such file was read, or else guesses."""

    kind: ClassVar[Kind]
    title: ClassVar[str]
    action: ClassVar[str]
    most_rows: ClassVar[int]
    unremembered: ClassVar[tuple[str, ...]] = ()

    subject = ""  # The fuel or substance that the choice depends on.
    caption = ""

    def __init__(self, upload: Upload, draft: Draft, posted: QueryDict | Mapping[str, Any] | None):
        self.upload, self.draft, self.library = upload, draft, draft.library
        self.period = Period.model_construct(start=draft.report.start, end=draft.report.end)
        self.find_target()
        super().__init__(self.read_sheets(), posted)
        self.memory = Memory(draft.report.facility, self.kind, self.subject, self.layout)
        self.is_remembered = False
        if self.typed.get("layout") != self.layout:
            self._begin()

    # What each kind supplies

    @classmethod
    def inspect(cls, upload: Upload, file: "File[Any]", name: str) -> None:
        """Raise `Refusal` if a new file is no table."""
        read_sheets(file.read(), name, most_rows=cls.most_rows)

    def read_sheets(self) -> list[Sheet]:
        return read_sheets(b"".join(self.upload.content()), self.upload.name)

    def find_target(self) -> None:
        """Find the draft's rows that the upload is for, or raise `Gone`."""

    def guess(self, columns: guesses.ColumnPicker) -> Answers:
        raise NotImplementedError

    def read(self) -> Preview | None:
        """May raise `Refusal`. None if the form has errors, or the file is yet to be read."""
        raise NotImplementedError

    def done(self, preview: Preview) -> tuple[str, str]:
        """What to say once it is saved, and where to go."""
        raise NotImplementedError

    # First answers

    def _begin(self) -> None:
        guessed = self.guess(guesses.ColumnPicker(self.table))
        remembered = self.memory.answers(self.names, self._columns)
        self.is_remembered = bool(remembered)
        first = {name: guessed[name] for name in self.unremembered if name in guessed} | (remembered or guessed)
        place = {name: self.typed[name] for name in ("sheet", "heading")}
        self.typed.clear()
        self.typed |= first | place | {"layout": self.layout, "shown": self.table.sheet.name}

    def decision(self, text: str, choices: Iterable[Any], default: str, hint: str = "") -> forms.BoundField:
        """A question about one of the file's own words, added once the file has shown that it has that word."""
        name = DECISION + revision_of(text.casefold())
        self.select(name, text, choices, hint)
        self.fields[name].label = text[:100]
        self.typed.setdefault(name, self.memory.decisions.get(name, default))
        if not self.fields[name].valid_value(self.typed[name]):  # type: ignore[attr-defined]
            self.typed[name] = default
        return self[name]

    # The preview

    @cached_property
    def preview(self) -> Preview | None:
        try:
            return self.read() if self.is_valid() and not self.reasons else None
        except Refusal as refusal:
            self.refuse(refusal.reasons, refusal.option if isinstance(refusal, Unclear) else "")
            return None

    def assessed(self, **parts: list[Answers]) -> Assessment:
        """The draft's heading with only these materials or sources, so that a preview is the real calculation."""
        data: Answers = self.draft.data | {"materials": [], "sources": [], "unestimated": []} | parts
        return assess(read_inputs(data, self.library, draft=True), self.library)

    def save(self, preview: Preview) -> None:
        for row in preview.removed:
            row.delete()
        for row in preview.rows:
            row.save()
        if self.table.heading.number:
            kept = self.fields.keys() - {"sheet", "heading", *self.unremembered}
            self.memory.keep({name: self.typed[name] for name in kept & self.typed.keys()})


def listed(rows: Iterable[SheetRow], why: str) -> list[tuple[int, str, str]]:
    """Rows that were passed over, for the page to show."""
    return [(row.number, brief(row)[:200], why) for row in rows]


def require_finished(assessment: Assessment, part: str, key: str) -> None:
    """Raise `Refusal`, with what the row lacks, if it was left out."""
    for unfinished in assessment.inputs.incomplete:
        if (unfinished.place.part, unfinished.place.row) == (part, key):
            raise Refusal(*[problem.message for problem in unfinished.problems] or [unfinished.message])
