"""The two pages that a second year needs: this year's amounts, and how its figures have moved."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from reporting.reports.draft import Draft
from reporting.reports.readiness import Readiness
from reporting.reports.steps import Step
from reporting.wizard import links, progress
from reporting.wizard.forms.new_year import NewYearForm
from reporting.wizard.pages import draft_page, edit, found, show


@draft_page
def amounts(request: HttpRequest, draft: Draft) -> HttpResponse:
    def onward(after: Draft) -> str:
        is_whole = not after.assessment.inputs.incomplete and form.carried.is_confirmed
        return links.page(after, "changes" if is_whole else "tasks")

    form = NewYearForm(draft, request.POST or None, found(draft.rollover))
    return edit(request, form, "new_year", then=onward, back=links.page(draft, "tasks"))


@draft_page
def changes(request: HttpRequest, draft: Draft) -> HttpResponse:
    readiness = Readiness(draft)
    if request.method == "POST":
        draft.report.mark_done(Step.GRID)
        draft.report.mark_done(Step.SUBSTANCES)
        if not readiness.blockers:
            draft.report.mark_done(Step.CHECK)
        return redirect(next(task.url for task in progress.tasks(readiness) if task.is_outstanding))
    return show(request, draft, "changes", comparison=readiness.comparison)
