"""What the forms for every kind of table share: their first answers, and remembering them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, ClassVar

from django import forms
from django.core.files.base import File

from estimation.readers.tables import guesses
from estimation.readers.tables.choices import PassedOver
from estimation.readers.tables.sheets import Sheet, read_sheets
from estimation.site.periods import IDLE, MEAN
from reporting.reports.draft import Draft
from reporting.reports.models import Answers
from reporting.ui.forms import revision_of
from reporting.uploads.forms.base import Posted, UploadPreview
from reporting.uploads.forms.columns import DECISION, ONCE, ColumnsForm, brief
from reporting.uploads.forms.memory import Memory
from reporting.uploads.models import Upload

MOST_LISTED = 100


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
        self._defaults: dict[str, str] = {}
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
        first = guessed | {name: answer for name, answer in remembered.items() if not name.startswith(DECISION)}
        place = {name: self.typed[name] for name in ("sheet", "heading")}
        self.typed.clear()
        self.typed |= first | place | {"layout": self.layout, "shown": self.table.sheet.name}

    def decision(
        self, text: str, choices: Iterable[Any], default: str, hint: str = "", prefix: str = DECISION
    ) -> forms.BoundField:
        """A question about one of the file's own words, added once the file has shown that it has that word."""
        name = prefix + revision_of(text.casefold())
        self.select(name, text, choices, hint)
        self.fields[name].label = text[:100]
        self.typed.setdefault(name, self.memory.decisions.get(name) or default)
        self._defaults[name] = default
        if not self.fields[name].valid_value(self.typed[name]):  # type: ignore[attr-defined]
            self.typed[name] = default
        return self[name]

    def counted(
        self, heading: str, words: Mapping[str, bool | None], yes: str, no: str, prefix: str = DECISION
    ) -> dict[str, bool] | None:
        """Whether the rows with each of these words count. None while that is unknown for any of them."""
        choices = {"": "Choose…", "yes": yes, "no": no}.items()
        fields = {
            word: self.decision(word, choices, "" if usual is None else "yes" if usual else "no", prefix=prefix)
            for word, usual in words.items()
        }
        self.asked[heading] = list(fields.values())
        for field in fields.values():
            if not field.data:
                self.add_error(field.name, "Choose one.")
        return (
            {word: field.data == "yes" for word, field in fields.items()}
            if all(f.data for f in fields.values())
            else None
        )

    def offer_uncovered(self, *, has_mean: bool) -> None:
        """Ask what happened in the part of the period that the file does not cover."""
        codes = {IDLE: "The source was idle", MEAN: "It ran as usual: use the mean rate"}
        offered = {code: label for code, label in codes.items() if has_mean or code == IDLE}
        self.select("uncovered", "In the time that this file does not cover", {"": "Answer this later"} | offered)

    def save(self, preview: UploadPreview) -> None:
        super().save(preview)
        if self.table.heading.number:
            kept = self.fields.keys() - {"sheet", "heading", *self.unremembered, *self.doubts}
            kept = {name for name in kept if not name.startswith(ONCE)}
            # A decision is remembered only if it was not the default, which may depend on what else a file holds.
            usual = {name: "" for name, default in self._defaults.items() if self.typed[name] == default}
            self.memory.keep({name: usual.get(name, self.typed[name]) for name in kept & self.typed.keys()})


def listed(rows: Iterable[PassedOver]) -> Answers:
    """The rows that were passed over, for the page: how many for each reason, and the first of each."""
    by_reason = defaultdict(list)
    for row, why in rows:
        by_reason[why].append(row)
    shown = [(row.number, brief(row)[:200], why) for why, some in by_reason.items() for row in some[:MOST_LISTED]]
    more = [(len(some) - MOST_LISTED, why) for why, some in by_reason.items() if len(some) > MOST_LISTED]
    return {"passed_over": sorted(shown), "more_passed_over": more, "left_out": sum(map(len, by_reason.values()))}
