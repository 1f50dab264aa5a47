"""The method's questions, on any form. Each is a group of radio buttons, with what each answer gives."""

from collections.abc import Iterable
from hashlib import sha256
from typing import Any

from django import forms
from django.http import QueryDict

from estimation.core.findings import Answer, Finding
from reporting.reports import answering
from reporting.reports.draft import Draft
from reporting.wizard.forms.base.draft import DraftForm, hinted


class DoubtForm(DraftForm):
    """Leaving a question unanswered does not stop a save. Its figures stay withheld."""

    doubts: dict[str, Finding] = {}

    def ask_about(self, doubts: Iterable[Finding]) -> None:
        """A row of several substances has one doubt for each, and one answer settles them all."""
        distinct: dict[object, Finding] = {}
        for doubt in doubts:
            distinct.setdefault((doubt.place, *map(_code, doubt.answers)), doubt)
        self.doubts = {field_name(doubt): doubt for doubt in distinct.values()}
        for name, doubt in self.doubts.items():
            self.fields[name] = forms.ChoiceField(
                label=doubt.question,
                choices={
                    _code(answer): hinted(answer.label, answer.gives and f"Gives {answer.gives}.")
                    for answer in doubt.answers
                    if answer.edits
                },
                widget=forms.RadioSelect,
                required=False,
                error_messages={"invalid_choice": "The report has changed, and so have the answers. Choose again."},
            )

    def field_to_type_in(self, doubt: Finding) -> forms.BoundField | None:
        """Where an answer that is a figure goes, if that is on this form."""
        return None

    @property
    def asked_doubts(self) -> list[dict[str, Any]]:
        return [
            {
                "finding": doubt,
                "field": self[name],
                "typed": [answer for answer in doubt.answers if not answer.edits],
                "typed_in": self.field_to_type_in(doubt),
            }
            for name, doubt in self.doubts.items()
        ]

    def save_answers(self) -> None:
        """The rest of the form, or an earlier answer, may have settled a question. Its answer is then not used."""
        for name in filter(self.cleaned_data.get, self.doubts):
            draft = Draft(self.draft.report)
            offered = {_code(answer): answer for d in draft.doubts if field_name(d) == name for answer in d.answers}
            if answer := offered.get(self.cleaned_data[name]):
                answering.apply(draft, answer)


class QuestionsForm(DoubtForm):
    """All of a report's open questions."""

    template_name = "wizard/_questions_form.html"

    def __init__(self, draft: Draft, data: QueryDict | None):
        super().__init__(draft, data, {})
        self.ask_about(draft.doubts)

    def would_overwrite(self) -> bool:
        return False

    def save(self) -> None:
        """It holds nothing but the answers."""


def field_name(doubt: Finding) -> str:
    return f"question-{_digest(doubt.key)}"


def _code(answer: Answer) -> str:
    """Made from what the answer does, so that a page that is out of date cannot choose another."""
    return _digest(repr(answer.edits))


def _digest(text: str) -> str:
    return sha256(text.encode()).hexdigest()[:12]
