from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from estimation.core import display
from reporting.accounts.requests import SignedInRequest
from reporting.catalogue.forms.copies import CopiesForm
from reporting.reports.draft import Draft
from reporting.reports.models import Estimate
from reporting.reports.steps import Step
from reporting.wizard import links
from reporting.wizard.pages import draft_page, way_back


@draft_page
def copies(request: SignedInRequest, draft: Draft) -> HttpResponse:
    form, back = CopiesForm(draft, request.POST or None), way_back(request) or links.page(draft, Step.MATERIALS)
    if form.is_valid() and form.is_stale:
        form.add_error(None, "Nothing is saved yet, because something here has changed. Check it, and save again.")
    if not form.is_valid():
        context = {"draft": draft, "report": draft.report, "form": form, "back": back}
        return render(request, "catalogue/copies.html", context)
    added = form.save(request.user)
    names = display.series(f"a factor at {row.source}" if isinstance(row, Estimate) else row.name for row in added)
    messages.success(request, f"Saved, and added {names}." if added else "Saved.")
    estimate = next((row for row in added if isinstance(row, Estimate)), None)
    return redirect(links.row_page(draft, estimate.part, estimate.key) if estimate else back)
