"""What the forms for every kind of table share: their first answers, and remembering them."""

from collections.abc import Iterable
from typing import Any, ClassVar

from django import forms
from django.core.files.base import File

from estimation.readers.tables import guesses
from estimation.readers.tables.sheets import Sheet, SheetRow, read_sheets
from reporting.reports.draft import Draft
from reporting.reports.models import Answers
from reporting.ui.forms import revision_of
from reporting.uploads.forms.base import Posted, Preview
from reporting.uploads.forms.columns import DECISION, ColumnsForm, brief
from reporting.uploads.forms.memory import Memory
from reporting.uploads.models import Upload


class TableForm(ColumnsForm):
    """It holds what was posted, or else how the last such file was read, or else guesses."""

    page = "check_table"
    most_rows: ClassVar[int]
    unremembered: ClassVar[tuple[str, ...]] = ()

    subject = ""  # The fuel or substance that the choice depends on.

    def __init__(self, upload: Upload, draft: Draft, posted: Posted):
        super().__init__(upload, draft, posted)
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

    def guess(self, columns: guesses.ColumnPicker) -> Answers:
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

    def save(self, preview: Preview) -> None:
        super().save(preview)
        if self.table.heading.number:
            kept = self.fields.keys() - {"sheet", "heading", *self.unremembered}
            self.memory.keep({name: self.typed[name] for name in kept & self.typed.keys()})


def listed(rows: Iterable[SheetRow], why: str) -> list[tuple[int, str, str]]:
    """Rows that were passed over, for the page to show."""
    return [(row.number, brief(row)[:200], why) for row in rows]
