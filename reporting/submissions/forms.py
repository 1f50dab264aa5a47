import re
from collections.abc import Iterator
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import QueryDict

from estimation.core.quantities import QuantityKind
from estimation.library import Library
from reporting.facilities.models import Facility
from reporting.reports.forms import PeriodForm
from reporting.reports.models import Report
from reporting.submissions.models import Submission
from reporting.ui.forms import Select, SiteForm, StaleSaveMixin
from reporting.ui.quantities import QuantityField

_FLOWS = ("emitted", "transferred")
_KILOGRAMS = QuantityKind("a mass", ("kg",), usual="kg")


class RemedyForm(SiteForm, forms.Form):
    reason = forms.CharField(
        label="Why?",
        help_text="This is kept with your name, in the timeline that the facility and the regulator share.",
        max_length=4000,
        widget=forms.Textarea({"rows": 3}),
        error_messages={"required": "Give a reason."},
    )


class ReuseForm(PeriodForm):
    """The facility and the period of a new report. Cleaning it locks that facility, so it needs a transaction."""

    facility = forms.ModelChoiceField(Facility.objects.none(), empty_label=None, widget=Select)

    def __init__(self, data: QueryDict | None, submission: Submission, facilities: QuerySet[Facility]):
        annulled = submission.report
        days = {"start": str(annulled.start), "end": str(annulled.end)} if annulled.is_part_year else {}
        report = Report(facility=annulled.facility, edition_id=submission.edition_id)
        super().__init__(data, report, {"year": annulled.year.code, **days})
        for name in ("carry_over", "plant_of"):
            self.fields.pop(name, None)
        self.initial["facility"] = annulled.facility_id
        field: Any = self.fields["facility"]
        field.label_from_instance = lambda each: ", ".join(filter(None, [each.name, each.suburb, each.jurisdiction]))
        field.queryset = facilities

    def clean(self) -> dict[str, Any] | None:
        if chosen := self.cleaned_data.get("facility"):
            self.report.facility = Facility.objects.select_for_update(no_key=True).get(pk=chosen.pk)
            self.others = list(chosen.reports.all())
        return super().clean()


def hash_in(text: str) -> str:
    """A whole hash, or at least the 16 characters that each page of a PDF shows. Anything else gives nothing."""
    digest = re.sub(r"\s", "", text).lower().removeprefix("record")
    return digest if re.fullmatch("[0-9a-f]{16,64}", digest) else ""


class HashForm(SiteForm, forms.Form):
    hash = forms.CharField(
        label="SHA-256 hash",
        help_text="Its first 16 characters are enough. They are at the foot of each page of the PDF, after “Record”.",
        max_length=200,
        widget=forms.TextInput({"size": 70, "autocomplete": "off", "spellcheck": "false"}),
    )

    def clean_hash(self) -> str:
        if digest := hash_in(self.cleaned_data["hash"]):
            return digest
        raise forms.ValidationError("Give from 16 to 64 characters, each a digit or a letter from a to f.")


class EarlierTotalsForm(StaleSaveMixin, forms.Form):
    """What a facility reported for one year, before it used this site."""

    template_name = "submissions/_earlier_totals_form.html"

    def __init__(self, data: QueryDict | None, facility: Facility, year: int, library: Library):
        self.facility, self.year, self.library = facility, year, library
        stored = facility.earlier_totals.filter(year=year)
        super().__init__(
            data, initial={f"{row.substance}.{flow}": getattr(row, flow) for row in stored for flow in _FLOWS}
        )
        for code, substance in library.substances.items():
            for flow in _FLOWS:
                label = f"{substance.short_name}, {flow}"
                field = self.fields[f"{code}.{flow}"] = QuantityField(_KILOGRAMS, label=label, required=False)
                field.widget.attrs["aria-label"] = label

    @property
    def groups(self) -> Iterator[tuple[str, list[tuple[str, list[forms.BoundField]]], bool]]:
        for title, is_usual in (("From burning fuel, and in wastewater", True), ("Every other substance", False)):
            substances = [s for s in self.library.substances.values() if (max(s.categories) >= "2") == is_usual]
            rows = [(s.name, [self[f"{s.code}.{flow}"] for flow in _FLOWS]) for s in substances]
            yield title, rows, is_usual or any(field.value() for _, fields in rows for field in fields)

    def save(self) -> None:
        typed = {
            code: {flow: self.cleaned_data[f"{code}.{flow}"] for flow in _FLOWS} for code in self.library.substances
        }
        self.facility.earlier_totals.filter(year=self.year, substance__in=typed).delete()
        for code, flows in typed.items():
            if any(flows.values()):
                self.facility.earlier_totals.create(year=self.year, substance=code, **flows)
