"""A facility's figures across its years, and the totals that it reported before it came here."""

from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone

from factors.editions import library_of
from factors.models import Edition
from reporting.accounts.requests import SignedInRequest
from reporting.facilities.models import Facility
from reporting.facilities.views import locked_facility
from reporting.reports.periods import Basis, Year, national_year
from reporting.submissions import trends
from reporting.submissions.forms import EarlierTotalsForm

YEARS_BACK = 10


def show(request: SignedInRequest, pk: int) -> HttpResponse:
    facility = get_object_or_404(Facility.objects.visible_to(request.user), pk=pk)
    names = library_of(Edition.objects.current().pk).substance_names
    titled = [(names.get(trend.substance, trend.substance), trend) for trend in trends.trends(facility)]
    can_edit = Facility.objects.editable_by(request.user).filter(pk=pk).exists()
    context = {
        "facility": facility,
        "trends": sorted(titled, key=lambda pair: pair[0]),
        "years": _years_to_type(facility) if can_edit else [],
    }
    return render(request, "submissions/trends.html", context)


@transaction.atomic
def earlier_totals(request: SignedInRequest, pk: int, year: int) -> HttpResponse:
    facility, back = locked_facility(request, pk), reverse("submissions:trends", args=[pk])
    if (chosen := Year(Basis.FINANCIAL, year)) not in _years_to_type(facility):
        raise Http404
    form = EarlierTotalsForm(request.POST or None, facility, year, library_of(Edition.objects.current().pk))
    if form.is_valid():
        form.save()
        messages.success(request, f"Saved the totals for {chosen}.")
        return redirect(back)
    context = {
        "form": form,
        "caption": facility.name,
        "title": f"Totals reported for {chosen}",
        "lead": f"Or for the calendar year {year}. Add air, water and land together. Leave the rest blank.",
        "back": back,
    }
    return render(request, "ui/form_page.html", context)


def _years_to_type(facility: Facility) -> list[Year]:
    """The years that have ended, but for those with a report of their own."""
    taken = {national_year(report.end) for report in facility.reports.all()}
    this_year = national_year(timezone.localdate()).number
    years = (Year(Basis.FINANCIAL, this_year - age) for age in range(1, YEARS_BACK + 1))
    return [year for year in years if year not in taken]
