from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django import forms

from estimation.inputs import report
from estimation.site.declarations import Declared, Prompt, prompts
from reporting.reports.draft import Draft
from reporting.reports.models import Source
from reporting.reports.sources import source_kinds
from reporting.wizard.forms.base.declared import choosing
from reporting.wizard.forms.base.rows import RowForm


class SourceForm(RowForm[Source]):
    model = report.Source
    substance = ""  # The substance that the source is being added for, if any.

    @property
    def address(self) -> dict[str, Any]:
        return {"substance": self.substance}

    def asked(self, model: type[Declared]) -> Iterator[Prompt]:
        declared = prompts(model)
        yield declared["name"]
        if source_kinds.kinds(self.library):
            hint = "It decides which form opens and which substances are asked about. It changes no figure."
            yield replace(declared["kind"], hint=hint, blank="None of these")
        if materials := {row.key: row.name for row in self.draft.materials}:
            yield choosing(declared["materials"], materials)
        yield replace(
            declared["to"],
            hint="Choose one only if all that it emits goes the same way.",
            blank="As each process or estimate says",
        )
        yield from (declared["forms_emissions"], declared["note"])

    def clean(self) -> dict[str, Any] | None:
        if "name" in self.cleaned_data and (fault := name_fault(self.cleaned_data["name"], self.draft, self.row)):
            self.add_error("name", fault)
        return super().clean()

    def save(self) -> None:
        super().save()
        if self.is_new and not self.row.to and (kind := source_kinds.kind_of(self.row, self.library)):
            self.row.to = source_kinds.new_source(kind, self.draft, self.row.name).to
            self.row.save(update_fields=["to"])


def name_fault(name: str, draft: Draft, source: Source | None = None) -> str:
    """Findings and the working know a source by its name, so no two may share one."""
    if not name:
        return "Give it a name."
    if any(other.name.casefold() == name.casefold() for other in draft.sources if other != source):
        return f"There is already a source called “{name}”. Use that one, or give this another name."
    return ""


def materials_field(draft: Draft) -> forms.MultipleChoiceField:
    """For a form that describes a source, though its own answers name no material."""
    return forms.MultipleChoiceField(
        label="Which materials can reach it?",
        help_text="You are then asked about their substances here, and no others.",
        choices={row.key: row.name for row in draft.materials},
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
