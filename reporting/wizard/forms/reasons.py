"""Forms in which the reporter writes, rather than measures."""

from hashlib import sha256
from typing import Any

from django import forms
from django.http import QueryDict

from reporting.reports.draft import Draft
from reporting.reports.models import Comment, Explanation, Reason, is_reason
from reporting.reports.readiness import Readiness
from reporting.wizard.forms.base.draft import DraftForm, hinted

LONGEST = 4000
NO_FACTOR = "This library has no factor for this substance from the equipment at this site."


def _prose(label: str, help_text: str = "", *, rows: int = 3, required: bool = True) -> forms.CharField:
    widget = forms.Textarea({"rows": rows})
    return forms.CharField(label=label, help_text=help_text, max_length=LONGEST, required=required, widget=widget)


def reason_field(label: str, help_text: str = "", *, rows: int = 3, required: bool = True) -> forms.CharField:
    def validate(text: str) -> None:
        if not is_reason(text):
            raise forms.ValidationError("Give the reason in words that the regulator can follow.")

    field = _prose(label, help_text, rows=rows, required=required)
    field.validators.append(validate)
    return field


class ReasonForm(DraftForm):
    """Why one substance has no figure."""

    kind = forms.ChoiceField(
        label="Which is true?",
        choices={
            "zero": hinted("None is emitted", "It is reported as zero. For example, all of an acid is neutralised."),
            "unknown": hinted("There is no way to estimate it", "It is reported as not estimated."),
        },
        widget=forms.RadioSelect,
        error_messages={"required": "Choose one."},
    )
    reason = reason_field("Why?", "This is printed in the report.")

    def __init__(self, draft: Draft, data: QueryDict | None, substance: str):
        self.row = draft.reasons.get(substance) or Reason(report=draft.report, substance=substance)
        stored = {"kind": "zero" if self.row.zero else "unknown", "reason": self.row.reason} if self.row.pk else {}
        super().__init__(draft, data, stored)

    def save(self) -> None:
        self.row.zero, self.row.reason = self.cleaned_data["kind"] == "zero", self.cleaned_data["reason"]
        self.row.save()


class NoFactorForm(DraftForm):
    """One reason, confirmed at once, for the combustion products that have no factor for the site's equipment."""

    substances = forms.MultipleChoiceField(
        label="Report these as not estimated",
        help_text="Clear any that you have a test or a factor for.",
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": "Tick at least one."},
    )
    reason = reason_field("The reason, as it will be printed", rows=2)

    def __init__(self, draft: Draft, data: QueryDict | None, substances: list[str]):
        super().__init__(draft, data, {"substances": substances, "reason": NO_FACTOR})
        self.fields["substances"].choices = [(code, draft.library.substance_names[code]) for code in substances]  # type: ignore[attr-defined]
        self.fields["substances"].required = "continue" not in self.data
        self.fields["reason"].required = "substances" in self.data

    def save(self) -> None:
        Reason.objects.bulk_create(
            Reason(report=self.draft.report, substance=code, zero=False, reason=self.cleaned_data["reason"])
            for code in self.cleaned_data["substances"]
        )


class ReductionForm(DraftForm):
    activities = _prose(
        "What was done in the year to reduce emissions?",
        "Such as a new filter, a change of solvent or better maintenance. Leave it blank if there was nothing.",
        rows=7,
        required=False,
    )

    def __init__(self, draft: Draft, data: QueryDict | None):
        super().__init__(draft, data, {"activities": draft.report.reduction_activities})

    def save(self) -> None:
        self.draft.report.reduction_activities = self.cleaned_data["activities"]
        self.draft.report.save(update_fields=["reduction_activities"])


class ExplanationsForm(DraftForm):
    """An explanation for each warning. One that has lapsed is shown, and stands again once changed or confirmed."""

    def __init__(self, draft: Draft, data: QueryDict | None, readiness: Readiness):
        super().__init__(draft, data, {})
        warnings, suggestions = readiness.warnings, readiness.comparison.suggestions
        self.warnings = {f"why-{sha256(warning.key.encode()).hexdigest()[:12]}": warning for warning in warnings}
        for name, warning in self.warnings.items():
            earlier = draft.explanations.get(warning.key)
            suggestion = "" if earlier else suggestions.get(warning.key, "")
            self.initial[name] = earlier.text if earlier else suggestion
            hint = "This is a first draft. Add what lay behind the change." if suggestion else ""
            self.fields[name] = reason_field("Why is this right as it stands?", hint, rows=2, required=False)
            if earlier and not draft.explanation_of(warning):
                label = "The figures have changed since this was written, and it still holds"
                self.fields[f"{name}-holds"] = forms.BooleanField(label=label, required=False)

    @property
    def stored(self) -> object:
        return [self.initial, [warning.basis for warning in self.warnings.values()]]

    def would_overwrite(self) -> bool:
        return any(self.cleaned_data.values()) or super().would_overwrite()

    @property
    def entries(self) -> list[dict[str, Any]]:
        return [
            {
                "finding": warning,
                "fields": [self[field] for field in (name, f"{name}-holds") if field in self.fields],
                "is_explained": bool(self.draft.explanation_of(warning)),
            }
            for name, warning in self.warnings.items()
        ]

    def save(self) -> None:
        for name, warning in self.warnings.items():
            match: dict[str, Any] = {"report": self.draft.report, "finding": warning.key}
            if not (text := self.cleaned_data[name]):
                Explanation.objects.filter(**match).delete()
            elif name in self.changed_data or self.cleaned_data.get(f"{name}-holds", True):
                Explanation.objects.update_or_create(**match, defaults={"basis": warning.basis, "text": text})


class AnswerForm(DraftForm):
    answer = _prose("Your answer", "Say what you changed, or why the figure stands.", rows=2)

    def __init__(self, draft: Draft, data: QueryDict | None, comment: Comment, author: str = ""):
        super().__init__(draft, data, {"answer": comment.answer})
        self.comment, self.author, self.auto_id = comment, author, f"comment-{comment.pk}-%s"

    def save(self) -> None:
        self.comment.answer, self.comment.answered_by = self.cleaned_data["answer"], self.author
        self.comment.save(update_fields=["answer", "answered_by"])


class ConfidentialityForm(DraftForm):
    grounds = _prose("On what grounds?", "Leave it blank to make no claim.", rows=5, required=False)

    def __init__(self, draft: Draft, data: QueryDict | None):
        super().__init__(draft, data, {"grounds": draft.report.confidentiality_claim})

    def save(self) -> None:
        self.draft.report.confidentiality_claim = self.cleaned_data["grounds"]
        self.draft.report.save(update_fields=["confidentiality_claim"])
