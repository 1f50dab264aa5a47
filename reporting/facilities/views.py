from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from factors.editions import library_of
from factors.models import Edition
from reporting.accounts.models import Organisation
from reporting.facilities.forms import ClosingForm, NewFacilityForm
from reporting.facilities.models import EDITORS, Facility


def add(request: HttpRequest) -> HttpResponse:
    if not (organisations := Organisation.objects.visible_to(request.user, *EDITORS)):
        raise Http404
    library = library_of(Edition.objects.current().pk)
    form = NewFacilityForm(request.POST or None, organisations=organisations, library=library)
    if form.is_valid():
        return redirect("reports:start", form.save().pk)
    return render(request, "ui/form_page.html", {"form": form, "title": "Add a facility", "action": "Continue"})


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
