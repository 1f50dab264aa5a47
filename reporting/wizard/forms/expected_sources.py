from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.text import slugify

from estimation.library.tables import LikelySource
from reporting.reports.draft import Draft
from reporting.reports.models import Source
from reporting.reports.sources import expected_sources, source_kinds
from reporting.reports.steps import Step
from reporting.wizard.forms.base.draft import DraftForm

YES, NO = "yes", "no"


class LikelySourcesForm(DraftForm):
    """The manuals' yes-or-no questions for one step. A yes makes a source."""

    def __init__(self, draft: Draft, data: QueryDict | None, step: Step):
        self.questions = {slugify(question.identity): question for question in expected_sources.questions(draft, step)}
        self.added: list[Source] = []
        self.removed: list[Source] = []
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
                self.removed += sources
            elif self.cleaned_data[name] == YES:
                absent.discard(question.identity)
                if not (sources or self.claim(question)):
                    self.added.append(expected_sources.add_source(question, self.draft, self.added))
        self.draft.report.absent_sources = sorted(absent)
        self.draft.report.save(update_fields=["absent_sources"])

    @property
    def sources(self) -> list[Source]:
        """As the save has left them so far."""
        return [source for source in (*self.draft.sources, *self.added) if source not in self.removed]

    def has_source_for(self, question: LikelySource) -> bool:
        return any(
            (own := expected_sources.of(each, self.library)) and own.ask == question.ask for each in self.sources
        )

    def claim(self, question: LikelySource) -> Source | None:
        """Let a source that was counted by its kind answer a question. If others are like that, it takes its name."""
        is_only = expected_sources.is_only_one(question, self.draft)
        source = next(
            (s for s in (self.sources if is_only else self.added) if expected_sources.fits(s, question)), None
        )
        if source:
            source.likely = question.identity
            source.name = source.name if is_only else source_kinds.free_name(question.source, self.sources)
            source.save(update_fields=["likely", "name"])
        return source

    def needs(self, after: Draft) -> list[tuple[forms.BoundField | None, str]]:
        return [(self[name], "") for name, question in self.questions.items() if not _answer(question, after)]


def _answer(question: LikelySource, draft: Draft) -> str:
    if expected_sources.sources_for(question, draft):
        return YES
    return NO if question.identity in draft.report.absent_sources else ""
