import re
from collections.abc import Mapping
from typing import Any

from crispy_forms.helper import FormHelper
from crispy_forms.layout import HTML
from django import forms
from django.db import transaction
from django.db.models import QuerySet
from django.utils import dateformat
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from estimation.core import display
from estimation.core.codes import JURISDICTIONS
from estimation.library import Library
from estimation.library.tables.anzsic_classes import AnzsicClass
from reporting.accounts.models import Organisation, User
from reporting.facilities import validators
from reporting.facilities.models import Facility, FacilityChange
from reporting.facilities.published import likely_jurisdiction
from reporting.ui.forms import DateInput, SiteForm, SiteFormHelper, StaleSaveMixin

SECTIONS = {
    "The site": ["name", "street_address", "suburb", "jurisdiction", "postcode", "latitude", "longitude"],
    "The business": ["business_name", "business_number", "industries", "anzsic", "main_activities", "employees"],
    "Whom the public may contact": ["public_contact_name", "public_contact_phone", "public_contact_email"],
    "Whom the agency may ask about the figures": [
        "technical_contact_name",
        "technical_contact_phone",
        "technical_contact_email",
    ],
}


class DegreesField(forms.FloatField):
    widget = forms.TextInput(attrs={"size": 14})
    default_error_messages = {"invalid": "Give decimal degrees, such as −34.9285 or 138.6007."}

    def to_python(self, value: Any) -> Any:
        return super().to_python(value and value.replace("−", "-").removesuffix("°"))


class CountField(forms.IntegerField):
    """Thousands may be grouped. Any other comma could be a decimal one, and is refused."""

    def to_python(self, value: Any) -> Any:
        is_grouped = re.fullmatch(r"[1-9][0-9]{0,2}([,\s][0-9]{3})+", str(value).strip())
        return super().to_python(re.sub(r"[,\s]", "", value) if is_grouped else value)


class AnzsicInput(forms.TextInput):
    """A box that offers the classes whose number or name has what is typed."""

    def __init__(self, classes: Mapping[str, str]):
        super().__init__({"list": "anzsic-classes", "autocomplete": "off"})
        self.classes = classes

    def format_value(self, value: Any) -> str | None:
        return f"{value} {self.classes[value]}" if value in self.classes else super().format_value(value)

    def render(self, name: str, value: Any, attrs: dict[str, Any] | None = None, renderer: Any = None) -> SafeString:
        options = format_html_join("", '<option value="{} {}"></option>', self.classes.items())
        box = super().render(name, value, attrs, renderer)
        return format_html('{}<datalist id="anzsic-classes">{}</datalist>', box, options)


class AnzsicField(forms.CharField):
    """Takes a class by its number or its name. A library with no classes takes any four digits."""

    def __init__(self, classes: Mapping[str, str], stored: str):
        hint = "Type part of its name or number, and pick it." if classes else "Any four-digit class of 2006."
        super().__init__(
            label="ANZSIC class", help_text=hint, required=False, max_length=200, widget=AnzsicInput(classes)
        )
        self.classes, self.stored = classes, stored

    def to_python(self, value: Any) -> Any:
        text = super().to_python(value) or ""
        if numbered := re.match(r"[0-9]{4}(?=\s|$)", text):
            return numbered[0]
        return next((code for code, name in self.classes.items() if name.casefold() == text.casefold()), text)

    def validate(self, value: str) -> None:
        if value and self.classes and value not in (self.stored, *self.classes):
            alike = [f"{code} {name}" for code, name in self.classes.items() if value.casefold() in name.casefold()]
            advice = f"Is it {display.series(alike, 'or', most=4)}?" if alike else "Pick one from the list."
            raise forms.ValidationError(f"“{value[:60]}” is not an ANZSIC class of 2006. {advice}")


class BaseFacilityForm(forms.ModelForm[Facility]):
    industries = forms.MultipleChoiceField(
        label="Does the site make any of these?",
        help_text="Each has its own NPI manual. For any other industry, tick none: you then add its sources yourself.",
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )

    def __init__(self, *args: Any, library: Library, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.library = library
        self.fields["anzsic"] = AnzsicField(library.table(AnzsicClass).names, self.instance.anzsic)
        choices = {code: industry.name for code, industry in library.industries.items()}
        # An older edition may not know one of the facility's industries, and saving must not drop it.
        choices |= {code: code for code in self.instance.industries or [] if code not in choices}
        self.fields["industries"].choices = choices  # type: ignore[attr-defined]
        self.fields["jurisdiction"].choices = {"": "Choose…", **JURISDICTIONS}  # type: ignore[attr-defined]

    def clean(self) -> dict[str, Any] | None:
        if self.cleaned_data.get("industries") == [] and self.cleaned_data.get("anzsic") == "":
            self.add_error("anzsic", "Pick the site’s class, or tick what it makes.")
        return super().clean()


class NewFacilityForm(SiteForm, BaseFacilityForm):
    """Only what is needed to start. The rest is asked in the first report."""

    class Meta:
        model = Facility
        fields = ["organisation", "name", "jurisdiction", "industries", "anzsic"]

    def __init__(
        self, *args: Any, organisations: QuerySet[Organisation], published: Mapping[str, Any], **kwargs: Any
    ) -> None:
        super().__init__(*args, instance=Facility(**published), **kwargs)
        if len(organisations) == 1:
            self.instance.organisation = organisations[0]
            del self.fields["organisation"]
        else:
            self.fields["organisation"].queryset = organisations  # type: ignore[attr-defined]
            self.fields["organisation"].empty_label = "Choose…"  # type: ignore[attr-defined]
        self.fields["anzsic"].help_text += " It can wait, if you ticked one above."
        if anzsic := published.get("anzsic"):
            self.initial["industries"] = [
                code for code, each in self.library.industries.items() if each.anzsic == anzsic
            ]
        if self.initial.get("industries"):
            self.fields["industries"].help_text += " The tick is only a guess from its ANZSIC class."
        if "jurisdiction" not in published and (likely := likely_jurisdiction(published.get("postcode", ""))):
            self.initial["jurisdiction"] = likely
            self.fields["jurisdiction"].help_text = "Suggested by the postcode."
        self.filled_in = {
            field.verbose_name: published[field.name]
            for field in Facility._meta.fields
            if field.name in published and field.name not in self.fields
        }

    @transaction.atomic
    def save(self, commit: bool = True) -> Facility:
        """A second click finds the facility that the first made."""
        facility = self.instance
        facility.anzsic = facility.anzsic or self.library.industries[facility.industries[0]].anzsic
        Organisation.objects.select_for_update(no_key=True).get(pk=facility.organisation_id)
        same = {name: getattr(facility, name) for name in (*self.Meta.fields, "suburb", "street_address")}
        if twin := Facility.objects.filter(**same, reports=None).first():
            return twin
        facility.business_name = facility.business_name or facility.organisation.name
        return super().save(commit)


class FindFacilityForm(forms.Form):
    """`q` is what was typed, and `listed` the inventory's number for the facility that was chosen."""

    q = forms.CharField(required=False)
    listed = forms.CharField(required=False)


class FacilityForm(StaleSaveMixin, BaseFacilityForm):
    class Meta:
        model = Facility
        fields = [name for names in SECTIONS.values() for name in names]
        field_classes = {"latitude": DegreesField, "longitude": DegreesField, "employees": CountField}
        widgets = {
            "postcode": forms.TextInput({"size": 5, "inputmode": "numeric"}),
            "business_number": forms.TextInput({"size": 16, "inputmode": "numeric"}),
            "employees": forms.TextInput({"size": 7, "inputmode": "numeric"}),
            "main_activities": forms.Textarea({"rows": 2}),
            "public_contact_phone": forms.TelInput({"size": 16}),
            "technical_contact_phone": forms.TelInput({"size": 16}),
        }

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user = user

    @property
    def helper(self) -> FormHelper:
        parts = (part for title, names in SECTIONS.items() for part in (HTML(f"<h2>{title}</h2>"), *names))
        return SiteFormHelper(self, *parts)

    def clean_business_number(self) -> str:
        return " ".join(re.sub("[-‐‑–]", " ", self.cleaned_data["business_number"]).split())

    def clean(self) -> dict[str, Any] | None:
        latitude, longitude = (self.cleaned_data.get(name) for name in ("latitude", "longitude"))
        if latitude is None or longitude is None or not latitude <= 0 <= longitude:  # Each has a message of its own.
            return super().clean()
        if not validators.is_in_australia(latitude, longitude):
            outside = f"{latitude:g}, {longitude:g} is outside Australia and its territories. Check both numbers."
            self.add_error("latitude", outside)
        return super().clean()

    def save(self, commit: bool = True) -> Facility:
        before, after = Facility.objects.get(pk=self.instance.pk), self.instance
        if before.jurisdiction != after.jurisdiction:
            what = f"Moved from {before.get_jurisdiction_display()} to {after.get_jurisdiction_display()}."
            FacilityChange.objects.record(before, what, self.user)
        return super().save(commit)


class ClosingForm(StaleSaveMixin, forms.ModelForm[Facility]):
    class Meta:
        model = Facility
        fields = ["closed_on"]
        widgets = {"closed_on": DateInput}
        help_texts = {"closed_on": "Leave it blank if the facility is open."}

    def save_as(self, user: User) -> None:
        before, after = self.initial["closed_on"], self.instance.closed_on
        if before != after:
            what = f"Closed, with {dateformat.format(after, 'j F Y')} as its last day." if after else "Reopened."
            was = f" Its last day was given as {dateformat.format(before, 'j F Y')}." if before else ""
            FacilityChange.objects.record(self.instance, f"{what}{was} {self.contradiction}".strip(), user)
        self.save()

    @property
    def contradiction(self) -> str:
        """Said to the facility and to the regulator, since the date or the reports must be wrong."""
        day = self.instance.closed_on
        later = self.instance.reports.filter(version__gt=0, start__gt=day).order_by("start") if day else []
        return f"It has submitted for {display.series(map(str, later))}, which is after that day." if later else ""


class DeletionForm(SiteForm, forms.Form):
    reason = forms.CharField(
        label="Why?",
        help_text="The regulator sees this, with your name.",
        max_length=1000,
        widget=forms.Textarea({"rows": 2}),
        error_messages={"required": "Give a reason."},
    )
