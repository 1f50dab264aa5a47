"""Changes that can take a facility off the board. Each is put before its regulators until one acknowledges it."""

from django.contrib import messages
from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_http_methods

from estimation.core import display
from reporting.accounts.models import User
from reporting.facilities.models import FacilityChange
from reporting.review import access
from reporting.review.filters import ReviewFilters
from reporting.review.forms import AcknowledgeForm
from reporting.review.paging import Page

MOST_NAMED = 4


def unacknowledged(user: User) -> str:
    """The names of the facilities, for a notice."""
    changes = FacilityChange.objects.regulated_by(user).unacknowledged().order_by("pk")
    return display.series(dict.fromkeys(changes.values_list("facility_name", flat=True)), most=MOST_NAMED)


@require_http_methods(["GET", "HEAD", "POST"])
def show(request: HttpRequest) -> HttpResponse:
    user = access.regulator(request)
    changes = FacilityChange.objects.regulated_by(user)
    if request.method == "POST":
        form = AcknowledgeForm(request.POST, changes.exclude(made_by=user))
        if form.is_valid():
            chosen = changes.unacknowledged().filter(pk=form.cleaned_data["change"].pk)
            chosen.update(acknowledged_at=timezone.now(), acknowledged_by=user)
            messages.success(request, f"Acknowledged the change to {form.cleaned_data['change'].facility_name}.")
        else:
            messages.error(request, "That is not a change that you can acknowledge.")
        return redirect(request.get_full_path())
    filters = ReviewFilters(request.GET, user)
    rows = changes.select_related("made_by", "acknowledged_by").order_by(
        F("acknowledged_at").desc(nulls_first=True), "pk"
    )
    return render(
        request, "review/changes.html", {"page": Page(rows, filters.page_number if filters.is_valid() else 1)}
    )
