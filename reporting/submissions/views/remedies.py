"""The pages that undo or reopen what was signed. Each asks why."""

from collections.abc import Collection
from typing import NamedTuple

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from estimation.core import display
from estimation.core.problems import Refusal
from reporting.accounts.models import Organisation, Role
from reporting.accounts.requests import SignedInRequest
from reporting.facilities.models import Facility
from reporting.reports.models import Report, State
from reporting.submissions import moves, workflow
from reporting.submissions.forms import RemedyForm, ReuseForm
from reporting.submissions.models import Action, Submission


class Wording(NamedTuple):
    title: str
    lead: str
    button: str
    done: str


WORDINGS = {
    Action.AMEND: Wording(
        "Amend the report",
        "This opens the report for changes. The accepted version stands until you submit the next, which prints your "
        "reason.",
        "Start the amendment",
        "The report is open for changes.",
    ),
    Action.CANCEL_AMENDMENT: Wording(
        "Cancel the amendment",
        "This puts back the answers of the accepted version. What was changed since then stays only in the history. "
        "The facility’s own details are not put back.",
        "Put back the accepted answers",
        "The amendment is cancelled, and the accepted answers are back.",
    ),
    Action.WITHDRAW: Wording(
        "Withdraw this version",
        "It leaves the regulator’s queue and totals, and its signed copy is kept.",
        "Withdraw it",
        "The version is withdrawn.",
    ),
    Action.ASK_TO_VOID: Wording(
        "Ask for the report to be voided",
        "Do this if it should never have been made, such as for the wrong year or facility. It counts until the "
        "regulator voids it. You can then start the right report from its answers.",
        "Ask the regulator",
        "The regulator has been asked to void the report.",
    ),
    Action.DROP_REQUEST: Wording(
        "Drop the request to void it",
        "The report goes on counting, and leaves the regulator’s queue.",
        "Drop the request",
        "The request is dropped.",
    ),
    Action.VOID: Wording(
        "Void the report",
        "Every version leaves the totals, the exports and the board, and the period is freed. The signed copies are "
        "kept, and the facility is told your reason. This cannot be undone.",
        "Void the report",
        "The report is void.",
    ),
    Action.DECLINE_TO_VOID: Wording(
        "Decline to void the report",
        "The report goes on counting, and the facility is told your reason.",
        "Decline",
        "Declined. The report goes on counting.",
    ),
}
_AFTER_WITHDRAWING_FIRST = "The period is freed, and you can start a new report from these answers, for it or another."
_AFTER_WITHDRAWING_LATER = "The version before it counts again, and the report reopens with these answers."


def amend(request: SignedInRequest, pk: int) -> HttpResponse:
    report = get_object_or_404(Report.with_annulled.visible_to(request.user), pk=pk)
    _require_role(report, Action.AMEND)
    if Action.AMEND not in moves.open_to(report.state, report.roles):
        messages.info(
            request, "The report is open for changes." if report.is_open else "Only an accepted report can be amended."
        )
        return redirect(report)
    return remedy(request, report.submissions.only("report").latest().pk, Action.AMEND)


def remedy(request: SignedInRequest, pk: int, action: Action) -> HttpResponse:
    """The address names a version, so a page that was left open cannot act on a later one."""
    submission, report = _own(request, pk)
    _require_role(report, action)
    return ask_why(request, submission, action, report.roles)


def ask_why(request: SignedInRequest, submission: Submission, action: Action, roles: Collection[str]) -> HttpResponse:
    is_regulator = moves.REGULATOR in roles
    back = reverse("review:submission" if is_regulator else "submissions:show", args=[submission.pk])
    form, wording = RemedyForm(request.POST or None), WORDINGS[action]
    if form.is_valid():
        try:
            workflow.remedy(submission, action, request.user, form.cleaned_data["reason"])
        except workflow.Refused as refusal:
            form.add_error(None, str(refusal))
        else:
            messages.success(request, wording.done)
            return redirect(back if is_regulator or submission.report.is_annulled else submission.report)
    lead, next_state = wording.lead, workflow.actions_on(submission, roles).get(action)
    if not (next_state or form.is_bound):
        messages.info(request, workflow.MOVED_ON)
        return redirect(back)
    if next_state and action == Action.WITHDRAW:
        lead += f" {_AFTER_WITHDRAWING_FIRST if next_state == State.WITHDRAWN else _AFTER_WITHDRAWING_LATER}"
    return _render(request, submission, form=form, title=wording.title, lead=lead, action=wording.button, back=back)


@transaction.atomic
def reuse(request: SignedInRequest, pk: int) -> HttpResponse:
    submission, report = _own(request, pk)
    if Role.PREPARER not in report.roles:
        raise PermissionDenied("Only a preparer can start a report from these answers.")
    if not report.is_annulled:
        messages.info(request, "Only the answers of a withdrawn or void report can start another.")
        return redirect(submission)
    facilities = Facility.objects.filter(organisation__in=Organisation.objects.visible_to(request.user, Role.PREPARER))
    form = ReuseForm(request.POST or None, submission, facilities)
    if form.is_valid():
        try:
            started = workflow.reuse(submission, form.unsaved_report(), request.user)
        except Refusal as refusal:
            form.add_error(None, f"These answers can no longer be read. {refusal}")
        else:
            messages.success(request, "The answers are copied. Check them for this facility and period, then sign.")
            return redirect(started)
    lead = "This makes a new draft with the answers and evidence that were signed."
    return _render(request, submission, form=form, title="Start the right report", lead=lead, action="Start the report")


def _own(request: SignedInRequest, pk: int) -> tuple[Submission, Report]:
    report = get_object_or_404(Report.with_annulled.visible_to(request.user), submissions=pk)
    return report.submissions.get(pk=pk), report


def _require_role(report: Report, action: Action) -> None:
    if not set(roles := moves.roles_for(action)).intersection(report.roles):
        raise PermissionDenied(f"Only a {display.series(roles, 'or a')} can do this.")


def _render(request: SignedInRequest, submission: Submission, **page: object) -> HttpResponse:
    caption = f"{submission.facility_name}, {submission.report}, version {submission.version}"
    return render(request, "ui/form_page.html", {"caption": caption, "back": submission.get_absolute_url(), **page})
