from collections.abc import Mapping
from datetime import date
from typing import Any

from django import forms
from django.db.models import Exists, OuterRef
from django.utils import timezone

from reporting.documents import words
from reporting.facilities.models import Facility
from reporting.reports.models import Report, Source
from reporting.reports.periods import Basis, Year
from reporting.reports.starting.copying import copy_plant
from reporting.reports.starting.rollover import roll_forward
from reporting.ui.forms import DateInput, Select, StaleSaveMixin

YEARS_OFFERED = 10
_PERIOD = ("year", "start", "end")


class PeriodForm(StaleSaveMixin, forms.Form):
    """A year, or part of one. The caller holds a lock on the facility, so no other year can appear meanwhile."""

    template_name = "reports/period_form.html"

    year = forms.ChoiceField(label="Reporting year", widget=Select)
    start = forms.DateField(label="First day", required=False, widget=DateInput)
    end = forms.DateField(label="Last day", required=False, widget=DateInput)

    carry_over = forms.BooleanField(
        label="Start from the last report",
        help_text="Its sources, techniques, controls and site values are carried over. You give this year’s amounts.",
        required=False,
        initial=True,
    )

    plant_of = forms.TypedChoiceField(
        label="Start from another facility’s plant",
        help_text="Its materials, sources and controls are copied, with none of its amounts or test results.",
        coerce=int,
        required=False,
        widget=Select,
    )

    def __init__(self, data: Any, report: Report, suggested: Mapping[str, str]):
        """A new report starts on the `suggested` year and days, if a link gave any."""
        self.report = report
        self.others = list(report.facility.reports.exclude(pk=report.pk))
        current = [Year.containing(timezone.localdate(), basis) for basis in Basis]
        years = [Year(year.basis, year.number - age) for year in current for age in range(YEARS_OFFERED)]
        self.years = {year.code: year for year in ([*years, report.year] if report.pk else years)}
        new = {"year": self._next_year().code} | {name: suggested[name] for name in _PERIOD if name in suggested}
        super().__init__(data, initial=self._stored_period() if report.pk else new)
        if report.pk or not self.others:
            del self.fields["carry_over"]
        self.plants = {} if report.pk or self.others else _latest_with_sources(report.facility)
        if self.plants:
            named = [(pk, f"{other.facility}, {other}") for pk, other in self.plants.items()]
            self.fields["plant_of"].choices = [("", "No: start with nothing"), *named]  # type: ignore[attr-defined]
        else:
            del self.fields["plant_of"]
        self.fields["year"].choices = [  # type: ignore[attr-defined]
            (f"{basis.label.capitalize()}s", [(y.code, _described(y)) for y in self.years.values() if y.basis == basis])
            for basis in Basis
        ]

    @property
    def stored(self) -> object:
        return self.initial if self.report.pk else None

    def _stored_period(self) -> dict[str, Any]:
        year, start, end = self.report.year, self.report.start, self.report.end
        return {
            "year": year.code,
            "start": None if start == year.start else start,
            "end": None if end == year.end else end,
        }

    def _next_year(self) -> Year:
        """The year after the facility's latest, or else the last financial year that has ended."""
        if self.others:
            latest = self.others[0].year
            return self.years.get(Year(latest.basis, latest.number + 1).code, latest)
        return Year(Basis.FINANCIAL, Year.containing(timezone.localdate(), Basis.FINANCIAL).number - 1)

    def clean(self) -> dict[str, Any] | None:
        if not self.errors:
            year = self.years[self.cleaned_data["year"]]
            self._check(year, *self._period(year))
        return super().clean()

    def _period(self, year: Year) -> tuple[date, date]:
        return self.cleaned_data["start"] or year.start, self.cleaned_data["end"] or year.end

    def _check(self, year: Year, start: date, end: date) -> None:
        closed_on = self.report.facility.closed_on
        overlapping = [other for other in self.others if other.start <= end and start <= other.end]
        if not year.start <= start <= year.end:
            self.add_error("start", f"This is not in {_described(year)}.")
        elif not start <= end <= year.end:
            self.add_error("end", f"This must be from {words.day(start)} to {words.day(year.end)}.")
        elif overlapping:
            self.add_error("year", f"This overlaps the report for {overlapping[0].dates}. A day is reported only once.")
        elif closed_on and closed_on < start:
            self.add_error("year", f"The facility closed on {words.day(closed_on)}, before this period starts.")

    def unsaved_report(self) -> Report:
        year = self.years[self.cleaned_data["year"]]
        self.report.basis = year.basis
        self.report.start, self.report.end = self._period(year)
        return self.report

    def save(self) -> Report:
        self.unsaved_report().save()
        previous = next((other for other in self.others if other.end < self.report.start), None)
        if previous and self.cleaned_data.get("carry_over"):
            roll_forward(previous, self.report)
        elif original := self.plants.get(self.cleaned_data.get("plant_of", 0)):
            copy_plant(original, self.report)
        return self.report


def _latest_with_sources(facility: Facility) -> dict[int, Report]:
    """One report for each facility of the same organisation."""
    reports = Report.objects.filter(Exists(Source.objects.filter(report=OuterRef("pk"))))
    own = reports.filter(facility__organisation=facility.organisation_id).select_related("facility")
    latest = own.order_by("facility__name", "facility_id", "-start").distinct("facility__name", "facility_id")
    return {report.pk: report for report in latest}


def _described(year: Year) -> str:
    return f"{year} ({year.start:%B %Y} to {year.end:%B %Y})"
