import re
from collections.abc import Iterator

from django import forms
from django.http import QueryDict

from estimation.core.quantities import Kind
from estimation.library import Library
from reporting.facilities.models import Facility
from reporting.ui.forms import StaleSaveMixin
from reporting.ui.quantities import QuantityField

_FLOWS = ("emitted", "transferred")
_KILOGRAMS = Kind("a mass", ("kg",), usual="kg")


class AmendmentForm(forms.Form):
    reason = forms.CharField(
        label="Why is it being amended?",
        help_text="The regulator sees this, and it is printed in the new version.",
        max_length=4000,
        widget=forms.Textarea({"rows": 3}),
    )


class HashForm(forms.Form):
    hash = forms.CharField(
        label="SHA-256 hash",
        help_text="It is on the last page of the PDF, under “About this record”.",
        max_length=200,
        widget=forms.TextInput({"size": 70, "autocomplete": "off", "spellcheck": "false"}),
    )

    def clean_hash(self) -> str:
        digest = re.sub(r"\s", "", self.cleaned_data["hash"]).lower()
        if not re.fullmatch("[0-9a-f]{64}", digest):
            raise forms.ValidationError("A hash is 64 characters, each a digit or a letter from a to f.")
        return digest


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
