from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.html import format_html

from estimation.core.findings import Place
from reporting.reports.draft import Draft
from reporting.ui.forms import StaleSaveMixin


class DraftForm(StaleSaveMixin, forms.Form):
    """A form that saves to a draft. `pages.edit` saves it, asks it to `review` the outcome, and may then undo it."""

    result_template = ""  # If there is one, the page shows what the form comes to as it is filled in.

    announces_thresholds = True

    def __init__(self, draft: Draft, data: QueryDict | None, initial: dict[str, Any]):
        super().__init__(data, use_required_attribute=False)
        self.initial = initial
        self.draft, self.library = draft, draft.library
        self.is_preview = "preview" in self.data

    def would_overwrite(self) -> bool:
        return not self.is_preview and super().would_overwrite()

    def save(self) -> None:
        raise NotImplementedError

    def save_answers(self) -> None:
        """After `save`, act on any answers that were chosen to the method's questions."""

    def holds(self, place: Place) -> bool:
        """Whether this form is where a finding at that place is put right."""
        return False

    def review(self, after: Draft) -> None:
        """Add an error for each fault that shows only beside the rest of the report."""

    def needs(self, after: Draft) -> list[tuple[forms.BoundField | None, str]]:
        """What is still unanswered. It does not stop a save."""
        return []

    def result(self, after: Draft) -> dict[str, Any]:
        """The context for `result_template`."""
        return {}

    def focus(self, name: str) -> None:
        if name in self.fields:
            self.fields[name].widget.attrs["autofocus"] = True


def hinted(label: str, hint: str) -> str:
    """A choice's label, with a line of advice beneath it."""
    return format_html('<span>{} <span class="hint">{}</span></span>', label, hint) if hint else label
