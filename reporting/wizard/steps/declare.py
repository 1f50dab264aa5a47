from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from reporting.accounts.models import User
from reporting.reports.draft import Draft
from reporting.reports.readiness import Readiness
from reporting.reports.steps import Step
from reporting.submissions import workflow
from reporting.wizard.forms.declaration import DeclarationForm
from reporting.wizard.pages import report_page, show, step_context


@report_page
def declare(request: HttpRequest, draft: Draft) -> HttpResponse:
    assert isinstance(request.user, User)
    readiness, form = Readiness(draft), DeclarationForm(draft, request.POST or None, request.user)
    if form.is_valid() and not readiness.blockers:
        return redirect(workflow.certify(draft.report, request.user, form.declaration))
    context = step_context(draft, Step.DECLARE, readiness)
    return show(request, draft, "declare", form=form, blockers=readiness.blockers, record=readiness.record(), **context)
