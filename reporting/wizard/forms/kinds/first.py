"""A new source's first form, which also asks its name, so that describing it takes one page."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.http import HttpRequest, QueryDict

from estimation.site.declarations import Declared, Prompt, prompts
from reporting.reports.draft import Draft
from reporting.reports.models import Answers, Estimate, Fuel, Source
from reporting.reports.sources import source_kinds
from reporting.wizard.forms.base.draft import DraftForm
from reporting.wizard.forms.estimates.estimate import EstimateForm
from reporting.wizard.forms.fuel import FuelForm
from reporting.wizard.forms.source import materials_field, name_fault


def is_first(request: HttpRequest, source: Source, draft: Draft) -> bool:
    if request.method == "POST":
        return "source_name" in request.POST
    return bool(source.pk and source.kind) and not draft.rows_at(source)


class NamesSource(DraftForm):
    source: Source

    def ask_about_source(self, *, materials: bool) -> None:
        self.initial["source_name"] = self.source.name
        self.fields["source_name"] = forms.CharField(
            label="What do you call it?",
            help_text="As people on the site know it.",
            max_length=200,
            error_messages={"required": "Give it a name."},
        )
        if materials and self.draft.materials:
            self.initial["source_materials"] = self.source.materials
            self.fields["source_materials"] = materials_field(self.draft)

    def clean_source_name(self) -> str:
        if fault := name_fault(name := str(self.cleaned_data["source_name"]), self.draft, self.source):
            raise forms.ValidationError(fault)
        return name

    def save_source(self) -> None:
        self.source.name = self.cleaned_data["source_name"]
        if "source_materials" in self.fields:
            self.source.materials = self.cleaned_data["source_materials"]
        self.source.save()


class FirstEstimateForm(NamesSource, EstimateForm):
    def __init__(self, draft: Draft, data: QueryDict | None, row: Estimate, also: list[str]):
        EstimateForm.__init__(self, draft, data, row, also)
        kind = source_kinds.kind_of(row.source, draft.library)
        self.ask_about_source(materials=bool(kind and kind.releases != "nothing") and not _names_one(self.technique))

    def save(self) -> None:
        self.save_source()
        EstimateForm.save(self)


class FirstFuelForm(NamesSource, FuelForm):
    def __init__(self, draft: Draft, data: QueryDict | None, row: Fuel, source: Source):
        self.source = source
        FuelForm.__init__(self, draft, data, row, source)
        self.ask_about_source(materials=False)

    def asked(self, model: type[Declared]) -> Iterator[Prompt]:
        return (prompt for prompt in super().asked(model) if prompt.name not in ("source", "new_source"))

    @property
    def answers(self) -> Answers:
        return super().answers | {"source": self.source.key}

    def clean(self) -> dict[str, Any] | None:
        self.cleaned_data["source"] = self.source.key
        return super().clean()

    def save(self) -> None:
        self.save_source()
        FuelForm.save(self)


def _names_one(model: type[Declared]) -> bool:
    """Whether it, or one of its rows, asks for a material."""
    return any(q.offers == "materials" or (q.rows and _names_one(q.rows)) for q in prompts(model).values())
