from django.contrib import messages
from django.http import HttpRequest, HttpResponse

from reporting.reports.draft import Draft
from reporting.reports.readiness import Readiness
from reporting.reports.steps import Step
from reporting.wizard import links
from reporting.wizard.forms.reasons import ExplanationsForm
from reporting.wizard.pages import draft_page, edit, step_context


@draft_page
def check(request: HttpRequest, draft: Draft) -> HttpResponse:
    def onward(after: Draft) -> str:
        if not Readiness(after).blockers:
            return links.after(after, Step.CHECK)
        messages.warning(request, "Saved. Correct each error and explain each warning before you declare.")
        return request.path

    readiness = Readiness(draft)
    form = ExplanationsForm(draft, request.POST or None, readiness)
    context = step_context(draft, Step.CHECK, readiness)
    # Until a new year's one page is done, nearly every other error is a blank on that page.
    errors = [error for error in readiness.errors if error.code == "carryover-unconfirmed"] or readiness.errors
    return edit(
        request, form, "check", then=onward, completes=Step.CHECK, readiness=readiness, errors=errors, **context
    )
