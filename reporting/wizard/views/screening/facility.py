from copy import copy

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect

from estimation.core import display
from reporting.accounts.requests import SignedInRequest
from reporting.facilities.forms import FacilityForm
from reporting.reports import history
from reporting.reports.draft import Draft
from reporting.reports.models import Report
from reporting.reports.steps import Step
from reporting.wizard import links
from reporting.wizard.pages import draft_page, show, step_context, way_back


@draft_page
def facility(request: SignedInRequest, draft: Draft) -> HttpResponse:
    # A model form writes what was typed to its instance even if it is refused, so it must not have the draft's own.
    form = FacilityForm(
        request.POST or None, instance=copy(draft.report.facility), library=draft.library, user=request.user
    )
    if form.is_valid():
        with history.recording_all(
            Report.objects.filter(facility=form.instance).exclude(pk=draft.report.pk), request.user
        ):
            form.save()
        if missing := form.instance.missing_details:
            messages.warning(request, f"Saved. Before you submit, add the {display.series(missing.values())}.")
        draft.report.mark_done(Step.FACILITY)
        is_new_year = draft.rollover and not draft.rollover.is_confirmed
        onward = links.page(draft, "new-year") if is_new_year else links.after(draft, Step.FACILITY)
        return redirect(way_back(request) or onward)
    if field := form.fields.get(request.GET.get("field", "")):
        field.widget.attrs["autofocus"] = True
    return show(request, draft, "facility", form=form, **step_context(draft, Step.FACILITY))
