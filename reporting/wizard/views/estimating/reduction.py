from django.http import HttpRequest, HttpResponse

from reporting.reports.draft import Draft
from reporting.reports.steps import Step
from reporting.wizard import links
from reporting.wizard.forms.reasons import ReductionForm
from reporting.wizard.pages import draft_page, edit, step_context


@draft_page
def reduction(request: HttpRequest, draft: Draft) -> HttpResponse:
    form, then = ReductionForm(draft, request.POST or None), links.after(draft, Step.REDUCTION)
    return edit(request, form, "reduction", then=then, completes=Step.REDUCTION, **step_context(draft, Step.REDUCTION))
