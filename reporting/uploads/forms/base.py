"""What the forms for every kind of upload share: the file is received, previewed and confirmed."""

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
from estimation.readers.tables.cells import Unclear
from estimation.site.periods import Period
from reporting.reports import removal
from reporting.reports.draft import Draft
from reporting.reports.models import Answers, DraftRow
from reporting.ui.forms import Select, revision_of
from reporting.uploads.models import Upload, UploadKind

Posted = QueryDict | Mapping[str, Any] | None


class Gone(Exception):
    """The row that an upload was for has been removed from the draft."""


@dataclass
class UploadPreview:
    """The rows that confirming would save, and what the page shows of them."""

    rows: Sequence[DraftRow]
    context: dict[str, Any]
    removed: Sequence[DraftRow] = ()
    replaces: list[Answers] = field(default_factory=list)
    basis: object = None  # Stands for the rows, where answers that the reporter can see need no second look.

    @property
    def revision(self) -> str:
        """Changes if what would be saved does, or what it would overwrite."""
        return revision_of([self.basis or [row.answers for row in self.rows], self.replaces])


class UploadForm(forms.Form):
    """The questions about a file that waits, what it comes to with those answers, and saving that into the draft.

    It is always bound, to `typed`. `reasons` say why the file cannot be used, where no one field is at fault. The page
    shows a preview with `uploads/_<kind>.html`, and its detail with `uploads/_<kind>_rows.html`.
    """

    kind: ClassVar[UploadKind]
    title: ClassVar[str]
    action: ClassVar[str]
    page: ClassVar[str] = "check"  # A template in uploads/.

    caption = ""

    def __init__(self, upload: Upload, draft: Draft, posted: Posted):
        super().__init__({}, use_required_attribute=False)
        self.upload, self.draft, self.library = upload, draft, draft.library
        self.period = Period.model_construct(start=draft.report.start, end=draft.report.end)
        self.reasons: Sequence[str] = ()
        self.typed: dict[str, Any] = dict(posted.items()) if posted else {}
        if isinstance(posted, QueryDict):
            self.typed = {name: str(text).replace("\0", "") for name, text in self.typed.items()}
        self.data = self.typed
        self.find_target()

    # What each kind supplies

    @classmethod
    def inspect(cls, upload: Upload, file: "File[Any]", name: str) -> None:
        """Raise `Refusal` if a new file can be of no use, whatever is answered."""

    def find_target(self) -> None:
        """Find the draft's rows that the upload is for, or raise `Gone`."""

    def read(self) -> UploadPreview | None:
        """May raise `Refusal`. None if the form has errors, or the file is yet to be read."""
        raise NotImplementedError

    def done(self, preview: UploadPreview) -> tuple[str, str]:
        """What to say once it is saved, and where to go."""
        raise NotImplementedError

    # Questions

    def select(self, name: str, label: str, choices: Mapping[str, str] | Iterable[Any], hint: str = "") -> None:
        options: list[Any] = list(choices.items() if isinstance(choices, Mapping) else choices)
        self.fields[name] = forms.ChoiceField(
            label=label, help_text=hint, choices=options, widget=Select, required=False
        )

    def answer(self, name: str) -> Any:
        """What a field holds, or None if it is blank, or holds what the page did not offer."""
        try:
            return self.fields[name].clean(self[name].data) or None if name in self.fields else None
        except forms.ValidationError:
            return None

    def refuse(self, reasons: Sequence[str], option: str = "") -> None:
        """A question is put beside the field that answers it."""
        if option in self.fields:
            self.add_error(option, reasons[0])
        else:
            self.reasons = reasons

    @property
    def main(self) -> list[forms.BoundField]:
        """The fields that the page shows beside the preview."""
        return list(self)

    # The preview

    @cached_property
    def preview(self) -> UploadPreview | None:
        try:
            return self.read() if self.is_valid() and not self.reasons else None
        except Refusal as refusal:
            self.refuse(refusal.reasons, refusal.option if isinstance(refusal, Unclear) else "")
            return None

    def assessed(self, **parts: list[Answers]) -> Assessment:
        """The draft's heading with only these materials or sources, so that a preview is the real calculation."""
        data: Answers = self.draft.data | {"materials": [], "sources": [], "unestimated": []} | parts
        return assess(read_inputs(data, self.library, draft=True), self.library)

    def save(self, preview: UploadPreview) -> None:
        for row in preview.removed:
            removal.remove(self.draft, row)
        for row in preview.rows:
            row.save()


def require_finished(assessment: Assessment, part: str, key: str) -> None:
    """Raise `Refusal`, with what the row lacks, if it was left out."""
    for unfinished in assessment.inputs.incomplete:
        if (unfinished.place.part, unfinished.place.row) == (part, key):
            raise Refusal(*[problem.message for problem in unfinished.problems] or [unfinished.message])
