from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from estimation.inputs import report
from estimation.site.declarations import Declared, Question, questions
from reporting.reports.draft import Draft
from reporting.reports.models import Source
from reporting.wizard.forms.base.rows import RowForm


class SourceForm(RowForm[Source]):
    model = report.Source
    substance = ""  # The substance that the source is being added for, if any.

    @property
    def address(self) -> dict[str, Any]:
        return {"substance": self.substance}

    def asked(self, model: type[Declared]) -> Iterator[Question]:
        declared = questions(model)
        yield declared["name"]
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


def name_fault(name: str, draft: Draft, source: Source | None = None) -> str:
    """Findings and the working know a source by its name, so no two may share one."""
    if not name:
        return "Give it a name."
    if any(other.name.casefold() == name.casefold() for other in draft.sources if other != source):
        return f"There is already a source called “{name}”. Use that one, or give this another name."
    return ""
