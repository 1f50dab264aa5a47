from typing import Any

from django import forms
from django.http import QueryDict

from estimation.library.tables.source_kinds import SourceKind
from reporting.reports.draft import Draft
from reporting.reports.models import Source
from reporting.reports.sources import expected_sources, source_kinds
from reporting.reports.steps import Step
from reporting.wizard.forms.expected_sources import LikelySourcesForm

MOST_OF_A_KIND = 500


class SourcesForm(LikelySourcesForm):
    """How many sources the site has of each kind, and then the manuals' questions."""

    template_name = "wizard/_sources_form.html"

    def __init__(self, draft: Draft, data: QueryDict | None):
        super().__init__(draft, data, Step.PROCESSES)
        self.kinds = {f"count-{code}": kind for code, kind in source_kinds.kinds(draft.library).items()}
        for name, kind in self.kinds.items():
            self.initial[name] = len(source_kinds.sources_of(kind, draft)) or None
            self.fields[name] = forms.IntegerField(
                label=kind.name,
                help_text=kind.examples,
                min_value=0,
                max_value=MOST_OF_A_KIND,
                required=False,
                widget=forms.TextInput({"size": 3, "inputmode": "numeric", "autocomplete": "off"}),
            )

    @property
    def headings(self) -> dict[str, list[forms.BoundField]]:
        headings: dict[str, list[forms.BoundField]] = {}
        for name, kind in self.kinds.items():
            headings.setdefault(kind.heading or "Other", []).append(self[name])
        return headings

    @property
    def asked(self) -> list[forms.BoundField]:
        return [self[name] for name in self.questions]

    def _more(self, name: str) -> int:
        """How many are to be added or, if it is negative, removed."""
        is_given = name in self.data and name in self.cleaned_data
        return (self.cleaned_data[name] or 0) - (self.initial[name] or 0) if is_given else 0

    def _empty(self, kind: SourceKind) -> list[Source]:
        return [each for each in source_kinds.sources_of(kind, self.draft) if source_kinds.is_empty(each, self.draft)]

    def clean(self) -> dict[str, Any] | None:
        for name, kind in self.kinds.items():
            if self._more(name) < 0 and len(self._empty(kind)) < -self._more(name):
                message = f"There are {self.initial[name]}, and fewer would lose entries. Open one, and remove it."
                self.add_error(name, message)
        return super().clean()

    def save(self) -> None:
        draft = self.draft
        for name, kind in self.kinds.items():
            if (more := self._more(name)) < 0:
                self.removed += self._empty(kind)[more:]
            for _ in range(more):
                title = source_kinds.free_name(kind.name, self.sources, numbered=self.cleaned_data[name] > 1)
                self.added.append(source_kinds.new_source(kind, draft, title))
        Source.objects.filter(pk__in=[source.pk for source in self.removed]).delete()
        Source.objects.bulk_create(self.added)
        super().save()
        for question in expected_sources.questions(draft):  # A count may have answered one that was left blank.
            is_open = question.identity not in draft.report.absent_sources
            if is_open and expected_sources.is_only_one(question, draft) and not self.has_source_for(question):
                self.claim(question)
