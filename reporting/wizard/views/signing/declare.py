from collections.abc import Callable

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from reporting.accounts.models import Role, User
from reporting.accounts.requests import SignedInRequest
from reporting.reports.draft import Draft
from reporting.reports.models import Report
from reporting.reports.readiness import Readiness
from reporting.reports.steps import Step
from reporting.submissions import workflow
from reporting.submissions.models import Action
from reporting.wizard import links
from reporting.wizard.forms.declaration import DeclarationForm
from reporting.wizard.forms.reasons import ConfidentialityForm
from reporting.wizard.pages import draft_page, edit, report_page, show, step_context


@sensitive_post_parameters("password")
@report_page
def declare(request: SignedInRequest, draft: Draft) -> HttpResponse:
    report, readiness = draft.report, Readiness(draft)
    if request.method == "POST" and Role.CERTIFIER not in report.roles:
        raise PermissionDenied("Only a certifier can sign a report.")
    record = readiness.record()
    form, can_sign = DeclarationForm(draft, request, record), workflow.can_certify(report.state, report.roles)
    if form.is_valid() and can_sign and not readiness.blockers:
        return redirect(workflow.certify(report, request.user, form.declaration))
    actions = workflow.open_to(report.state, report.roles)
    return show(
        request,
        draft,
        "declare",
        form=form,
        record=record,
        blockers=readiness.blockers,
        can_sign=can_sign,
        can_mark_ready=Action.MARK_READY in actions,
        can_take_back=Action.TAKE_BACK in actions,
        **step_context(draft, Step.DECLARE, readiness),
    )


@require_POST
@draft_page
def mark_ready(request: SignedInRequest, draft: Draft) -> HttpResponse:
    return _move(request, draft, workflow.mark_ready, "The report is ready for a certifier to sign.")


@require_POST
@report_page
def take_back(request: SignedInRequest, draft: Draft) -> HttpResponse:
    return _move(request, draft, workflow.take_back, "The report is a draft again.")


def _move(request: SignedInRequest, draft: Draft, move: Callable[[Report, User, str], None], done: str) -> HttpResponse:
    try:
        move(draft.report, request.user, request.POST.get("note", "").replace("\0", "")[:4000])
        messages.success(request, done)
    except workflow.Refused as refusal:
        messages.warning(request, str(refusal))
    return redirect(draft.report)


@draft_page
def confidentiality(request: HttpRequest, draft: Draft) -> HttpResponse:
    return edit(
        request,
        ConfidentialityForm(draft, request.POST or None),
        "row",
        then=links.page(draft, Step.DECLARE),
        title="Claim confidentiality",
        lead="With a claim, the submission also has a public copy, which shows the emissions and transfers but no "
        "throughputs, fuels, materials or working. The regulator still sees everything.",
    )
