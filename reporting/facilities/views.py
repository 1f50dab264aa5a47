from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import dateformat

from estimation.core import display
from factors.editions import library_of
from factors.models import Edition
from reporting.accounts.models import Organisation
from reporting.accounts.requests import SignedInRequest
from reporting.facilities import published
from reporting.facilities.forms import ClosingForm, DeletionForm, FindFacilityForm, NewFacilityForm
from reporting.facilities.models import EDITORS, Facility, FacilityChange
from reporting.inventory import directory

MOST_FOUND = 8


def add(request: HttpRequest) -> HttpResponse:
    if not (organisations := Organisation.objects.visible_to(request.user, *EDITORS)):
        raise Http404
    asked = FindFacilityForm(request.GET)
    query, listed = (asked.cleaned_data["q"], asked.cleaned_data["listed"]) if asked.is_valid() else ("", "")
    found = directory.search(query, MOST_FOUND + 1)
    search = {"query": query, "found": found[:MOST_FOUND], "are_more": len(found) > MOST_FOUND}
    if request.headers.get("HX-Request"):
        return render(request, "facilities/_found.html", search)

    details = published.details_of(listed) if listed else {}
    library = library_of(Edition.objects.current().pk)
    form = NewFacilityForm(request.POST or None, organisations=organisations, published=details, library=library)
    if form.is_valid():
        return redirect("reports:start", form.save().pk)
    page = {"form": form, "is_listed": bool(details), "can_search": directory.is_loaded()}
    return render(request, "facilities/add.html", page | search)


@transaction.atomic
def close(request: SignedInRequest, pk: int) -> HttpResponse:
    facility = locked_facility(request, pk)
    page = {
        "caption": facility.name,
        "title": "Change the last day, or reopen" if facility.closed_on else "Close the facility",
        "lead": "A closed facility keeps its reports, and can still report for the time that it was open. The "
        "regulator is shown any change to this date.",
    }
    form = ClosingForm(request.POST or None, instance=facility)
    if form.is_valid():
        form.save_as(request.user)
        last_day = facility.closed_on and dateformat.format(facility.closed_on, "j F Y")
        done = f"The last day of {facility} is {last_day}." if last_day else f"{facility} is open."
        if contradiction := form.contradiction:
            messages.warning(request, f"{done} {contradiction} Check the date.")
        else:
            messages.success(request, done)
        return redirect("home")
    return render(request, "ui/form_page.html", {"form": form, **page})


@transaction.atomic
def delete(request: SignedInRequest, pk: int) -> HttpResponse:
    facility = locked_facility(request, pk)
    if Facility.objects.filter(pk=pk, reports__version__gt=0).exists():
        messages.info(request, f"{facility} has submitted a report, so it cannot be deleted. It can be closed.")
        return redirect("overview:site", pk)
    form = DeletionForm(request.POST or None)
    if form.is_valid():
        FacilityChange.objects.record(facility, f"Deleted. {form.cleaned_data['reason']}", request.user)
        facility.reports.all().delete()
        facility.delete()
        messages.success(request, f"Deleted {facility}.")
        return redirect("home")
    drafts = display.series(map(str, facility.reports.all()))
    lost = f"Its details, and all that was entered for {drafts}," if drafts else "Its details"
    page = {"title": "Delete the facility", "lead": f"{lost} go with it, and cannot be brought back."}
    page |= {"caption": facility.name, "action": "Delete the facility"}
    return render(request, "ui/form_page.html", {"form": form, **page})


def locked_facility(request: HttpRequest, pk: int) -> Facility:
    return get_object_or_404(Facility.objects.editable_by(request.user).select_for_update(no_key=True), pk=pk)
