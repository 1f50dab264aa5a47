from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from factors.editions import library_of
from factors.models import Edition
from reporting.accounts.models import Organisation
from reporting.facilities import published
from reporting.facilities.forms import ClosingForm, NewFacilityForm, SearchForm
from reporting.facilities.models import EDITORS, Facility
from reporting.inventory import directory

MOST_FOUND = 8


def add(request: HttpRequest) -> HttpResponse:
    if not (organisations := Organisation.objects.visible_to(request.user, *EDITORS)):
        raise Http404
    asked = SearchForm(request.GET)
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
def close(request: HttpRequest, pk: int) -> HttpResponse:
    facility = locked_facility(request, pk)
    page = {
        "caption": facility.name,
        "title": "Reopen the facility" if facility.closed_on else "Close the facility",
        "lead": "A closed facility keeps its reports, and can still report for the time that it was open.",
    }
    form = ClosingForm(request.POST or None, instance=facility)
    if form.is_valid():
        form.save()
        messages.success(request, f"{facility} is {'closed' if facility.closed_on else 'open'}.")
        return redirect("home")
    return render(request, "ui/form_page.html", {"form": form, **page})


def locked_facility(request: HttpRequest, pk: int) -> Facility:
    return get_object_or_404(Facility.objects.editable_by(request.user).select_for_update(no_key=True), pk=pk)
