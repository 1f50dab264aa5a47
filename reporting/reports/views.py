from contextlib import nullcontext
from copy import copy

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from factors.editions import library_of
from factors.models import Edition
from reporting.accounts.requests import SignedInRequest
from reporting.facilities.forms import FacilityForm
from reporting.facilities.views import locked_facility
from reporting.reports import history
from reporting.reports.draft import Draft
from reporting.reports.forms import PeriodForm
from reporting.reports.models import Report


@transaction.atomic
def change_facility(request: SignedInRequest, pk: int) -> HttpResponse:
    facility = locked_facility(request, pk)
    library = library_of(Edition.objects.current().pk)
    form = FacilityForm(request.POST or None, instance=copy(facility), library=library, user=request.user)
    if form.is_valid():
        with history.recording_all(Report.objects.filter(facility=facility), request.user):
            form.save()
        messages.success(request, f"Saved {form.instance}. What was already submitted keeps the earlier details.")
        return redirect("home")
    return render(request, "ui/form_page.html", {"form": form, "caption": facility.name, "title": "Facility details"})


@transaction.atomic
def start(request: HttpRequest, pk: int) -> HttpResponse:
    report = Report(facility=locked_facility(request, pk), edition=Edition.objects.current())
    return _ask_period(request, report, title="Start a reporting year", action="Start the report")


@transaction.atomic
def change_period(request: HttpRequest, pk: int) -> HttpResponse:
    report = _locked_draft(request, pk)
    with history.recording(Draft(report), request.user) if request.method == "POST" else nullcontext():
        return _ask_period(request, report, title="Change the period", back=report.get_absolute_url())


@transaction.atomic
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    report = _locked_draft(request, pk)
    if request.method == "POST":
        messages.success(request, f"Deleted the {report} report for {report.facility}.")
        report.delete()
        return redirect("home")
    context = {
        "question": f"Delete the {report} report for {report.facility}?",
        "consequence": "All that was entered for this year goes with it, and cannot be brought back.",
        "action": "Delete the report",
        "back": report.get_absolute_url(),
    }
    return render(request, "ui/confirm.html", context)


def _locked_draft(request: HttpRequest, pk: int) -> Report:
    """A report that has never been submitted. After that, its period is fixed."""
    drafts = Report.objects.editable_by(request.user).filter(version=0)
    return get_object_or_404(drafts.select_related("facility").locking(pk))


def _ask_period(request: HttpRequest, report: Report, **page: str) -> HttpResponse:
    form = PeriodForm(request.POST or None, report, request.GET.dict())
    if form.is_valid():
        is_new, report = not report.pk, form.save()
        return redirect("wizard:facility", report.pk) if is_new else redirect(report)
    return render(request, "ui/form_page.html", {"form": form, "caption": report.facility.name, **page})
