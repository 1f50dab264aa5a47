from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.text import slugify

from estimation.library.tables import LikelySource
from reporting.reports import expected_sources
from reporting.reports.draft import Draft
from reporting.reports.models import Source
from reporting.reports.steps import Step
from reporting.wizard.forms.base.draft import DraftForm

YES, NO = "yes", "no"


class LikelySourcesForm(DraftForm):
    """The manuals' yes-or-no questions for one step. A yes makes a source."""

    def __init__(self, draft: Draft, data: QueryDict | None, step: Step):
        self.questions = {slugify(question.identity): question for question in expected_sources.questions(draft, step)}
        self.added: list[Source] = []
        super().__init__(draft, data, {name: _answer(question, draft) for name, question in self.questions.items()})
        for name, question in self.questions.items():
            self.fields[name] = forms.ChoiceField(
                label=question.ask, choices={YES: "Yes", NO: "No"}, widget=forms.RadioSelect, required=False
            )

    def clean(self) -> dict[str, Any] | None:
        for name, question in self.questions.items():
            sources = expected_sources.sources_for(question, self.draft) if self.cleaned_data.get(name) == NO else []
            if used := list(filter(self._has_entries, sources)):
                self.add_error(name, f"“{used[0]}” has entries, which a no would lose. Open it below, and remove it.")
        return super().clean()

    def _has_entries(self, source: Source) -> bool:
        has_evidence = any(file.source == source for file in self.draft.evidence)
        return bool(self.draft.rows_at(source)) or "note" in source.answers or has_evidence

    def save(self) -> None:
        absent = set(self.draft.report.absent_sources)
        for name, question in self.questions.items():
            sources = expected_sources.sources_for(question, self.draft)
            if self.cleaned_data[name] == NO:
                absent.add(question.identity)
                Source.objects.filter(pk__in=[source.pk for source in sources]).delete()
            elif self.cleaned_data[name] == YES:
                absent.discard(question.identity)
                self.added += [] if sources else [expected_sources.add_source(question, self.draft)]
        self.draft.report.absent_sources = sorted(absent)
        self.draft.report.save(update_fields=["absent_sources"])

    def needs(self, after: Draft) -> list[tuple[forms.BoundField | None, str]]:
        return [(self[name], "") for name, question in self.questions.items() if not _answer(question, after)]


def _answer(question: LikelySource, draft: Draft) -> str:
    if expected_sources.sources_for(question, draft):
        return YES
    return NO if question.identity in draft.report.absent_sources else ""
