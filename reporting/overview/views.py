from django.http import HttpResponse
from django.shortcuts import redirect, render

from reporting.accounts.requests import SignedInRequest
from reporting.facilities.models import EDITORS, Facility


def home(request: SignedInRequest) -> HttpResponse:
    """A member's facilities. Anyone else is sent to where their work is."""
    user = request.user
    roles = dict(user.memberships.values_list("organisation", "roles"))
    work = {"review:queue": user.is_regulator, "people": user.is_superuser, "admin:index": user.is_library_admin}
    if not roles and (route := next((route for route, is_theirs in work.items() if is_theirs), None)):
        return redirect(route)
    facilities = Facility.objects.visible_to(user).select_related("organisation").prefetch_related("reports")
    context = {
        "facilities": sorted(facilities, key=lambda facility: facility.closed_on is not None),
        "is_member": bool(roles),
        "edits_in": [organisation for organisation, held in roles.items() if set(held) & set(EDITORS)],
    }
    return render(request, "overview/home.html", context)
