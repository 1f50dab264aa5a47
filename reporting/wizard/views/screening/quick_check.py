from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from reporting.reports.draft import Draft
from reporting.reports.quick_check import BURNS_FUEL
from reporting.reports.steps import Step
from reporting.wizard import links
from reporting.wizard.forms.quick_check import FuelsForm, LimitsForm
from reporting.wizard.listings import listings
from reporting.wizard.pages import draft_page, edit, step_context


@draft_page
def fuels(request: HttpRequest, draft: Draft) -> HttpResponse:
    form = FuelsForm(draft, request.POST or None)
    assigned = listings(draft, form.assigned, request.path)
    then = links.page(draft, "quick-limits")
    return edit(request, form, "quick_fuels", then=then, back=links.page(draft, "tasks"), assigned=assigned)


@draft_page
def limits(request: HttpRequest, draft: Draft) -> HttpResponse:
    if BURNS_FUEL not in draft.report.quick_check:
        return redirect(links.page(draft, Step.QUICK_CHECK))
    listed = [substance.short_name for substance in draft.library.substances.values() if "1" in substance.categories]
    return edit(
        request,
        LimitsForm(draft, request.POST or None),
        "quick_limits",
        then=_onward,
        completes=Step.QUICK_CHECK,
        listed=listed,
        **step_context(draft, Step.QUICK_CHECK),
    )


def _onward(draft: Draft) -> str:
    """A site that is under every threshold goes straight to its record."""
    return links.page(draft, Step.DECLARE) if draft.is_cleared_by_quick_check else links.after(draft, Step.QUICK_CHECK)
