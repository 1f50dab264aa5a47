"""Trying a change on a source, and recording one that was really made."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect, QueryDict
from pydantic import ValidationError

from estimation.calculation.emissions import Emissions
from estimation.core.codes import GROUPS
from estimation.inputs.report import Inputs
from estimation.results.what_if import IMPROVEMENTS, Effect, Improvement, improvements_for, tried
from estimation.site.declarations import Declared, Prompt, prompts
from reporting.reports.draft import Draft
from reporting.reports.models import Source
from reporting.wizard import links
from reporting.wizard.forms.base.declared import choosing
from reporting.wizard.pages import draft_page, edit, found
from reporting.wizard.plant.validated import ValidatedForm


def offers(draft: Draft, source: Source) -> dict[tuple[str, str], str]:
    """The title of each change that could be tried, by its code and the key of the estimate that it changes."""
    emissions = draft.emissions_at(source)
    suited = list(improvements_for(emissions)) if emissions else []
    codes, names = [code for code, _ in suited], draft.assessment.inputs.material_names
    titles = {}
    for code, row in suited:
        which = names.get(getattr(row, "material", ""), f"estimate {row and row.key}")
        titles[code, row.key if row else ""] = IMPROVEMENTS[code].title + f" ({which})" * (codes.count(code) > 1)
    return titles


class WhatIfForm(ValidatedForm):
    """Its live result is the trial. Saving it only adds a line to the year's reduction activities."""

    template_name = "wizard/plant/_what_if_form.html"
    result_template = "wizard/plant/_what_if_result.html"
    announces_thresholds = False

    was_done = forms.BooleanField(label="This was really done in the period", required=False)

    def __init__(self, draft: Draft, data: QueryDict | None, now: Emissions, kind: type[Improvement], estimate: str):
        self.model, self.kind, self.now, self.estimate = kind, kind, now, estimate
        self.effect: Effect | None = None
        self.activity = ""
        super().__init__(draft, data, dict(kind.starts_with))
        if not self.is_bound:
            with suppress(ValidationError):
                self._try(kind.starts_with)

    def asked(self, model: type[Declared]) -> Iterator[Prompt]:
        for prompt in prompts(model).values():
            if prompt.name == "substances":
                emitted = {r.substance: self.library.substances[r.substance].short_name for r in self.now.results}
                yield replace(choosing(prompt, GROUPS | emitted), rare=len(emitted) > 12)
            else:
                yield prompt

    def would_overwrite(self) -> bool:
        return False

    def read(self) -> None:
        self._try(self.answers)

    def _try(self, answers: dict[str, Any]) -> None:
        change = self.kind.model_validate(answers, context={"library": self.library, "draft": True})
        self.effect = tried(change, self.now, self.estimate, self.draft.assessment.inputs)
        self.activity = (
            f"{self.now.source.title}: {change.done(self.library)}. Over a whole period like this one, that is "
            f"estimated to keep {self.effect.summary} out of the air."
        )

    @property
    def activities(self) -> str:
        so_far = self.draft.report.reduction_activities
        return so_far if self.activity in so_far else f"{so_far}\n{self.activity}".strip()

    def clean(self) -> dict[str, Any] | None:
        cleaned = super().clean()
        if self.effect and not self.is_preview:
            if not self.effect.summary:
                self.add_error(None, "This saves nothing, so there is no reduction to record.")
            elif not self.cleaned_data["was_done"]:
                self.add_error("was_done", "Tick this to record it. Only what was really done is a reduction activity.")
            elif len(self.activities) > prompts(Inputs)["reduction_activities"].longest:
                self.add_error(None, "The reduction activities have no room for this. Shorten them first.")
        return cleaned

    def save(self) -> None:
        if not self.is_preview:
            self.draft.report.reduction_activities = self.activities
            self.draft.report.save(update_fields=["reduction_activities"])

    def result(self, after: Draft) -> dict[str, Any]:
        return {"effect": self.effect}


@draft_page
def what_if(request: HttpRequest, draft: Draft, key: str, change: str) -> HttpResponse:
    source, estimate = found(draft.sources.get(key)), request.GET.get("estimate", "")
    title, back = offers(draft, source).get((change, estimate)), links.page(draft, "source", key)
    if not title:
        messages.info(request, "That change cannot be tried on this source as it now stands.")
        return HttpResponseRedirect(back)
    form = WhatIfForm(draft, request.POST or None, found(draft.emissions_at(source)), IMPROVEMENTS[change], estimate)
    lead = "See what it would save. The report’s figures do not change."
    response = edit(request, form, "plant/what_if", then=back, caption=f"What if, at {source}", title=title, lead=lead)
    if isinstance(response, HttpResponseRedirect):
        messages.success(
            request, "Recorded as a reduction activity. To count it in the figures, change the source too."
        )
    return response
