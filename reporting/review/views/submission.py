"""A submission's summary, and the decision on it."""

from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_POST

from reporting.accounts.models import User
from reporting.review import access, comparison, parts
from reporting.review.comments import Discussion, placed
from reporting.review.forms import AssignForm, DecisionForm
from reporting.review.queue import ReviewQueue
from reporting.submissions import workflow
from reporting.submissions.models import UNDECIDED, Action, Event, Submission

_DONE = {
    Action.START_REVIEW: "The review has started.",
    Action.ACCEPT: "Accepted.",
    Action.RETURN: "Returned to the facility for correction.",
}


@require_http_methods(["GET", "HEAD", "POST"])
def show(request: HttpRequest, pk: int) -> HttpResponse:
    user, submission = access.regulator(request), access.regulated_submission(request, pk)
    form = DecisionForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            form.save(submission, user)
        except workflow.Refused as refusal:
            form.add_error(None, str(refusal))
        else:
            messages.success(request, _DONE[form.cleaned_data["action"]])
            return redirect("review:submission", pk)
    context = {"form": form, **_summary(submission, user), **_standing(submission, user)}
    return render(request, "review/submission.html", context)


@require_POST
def assign(request: HttpRequest, pk: int) -> HttpResponse:
    user, submission = access.regulator(request), access.regulated_submission(request, pk)
    form = AssignForm(request.POST, list(access.reviewers([submission.jurisdiction])))
    try:
        if not form.is_valid():
            raise workflow.Refused(form.errors["assignee"][0])
        workflow.assign(submission, form.cleaned_data["assignee"], user)
        messages.success(request, f"Assigned to {form.cleaned_data['assignee'] or 'no one'}.")
    except workflow.Refused as refusal:
        messages.error(request, str(refusal))
    return redirect("review:submission", pk)


def _summary(submission: Submission, user: User) -> dict[str, Any]:
    record, discussion = submission.record, Discussion(submission, user)
    of_report = Submission.objects.regulated_by(user).filter(report=submission.report_id)
    versions = list(of_report.select_related("review").defer("text").order_by("-version"))
    previous = next((each for each in versions if each.version < submission.version), None)
    changes = comparison.changes(*(comparison.totals_of(r) for r in (previous.record, record))) if previous else []
    every = parts.all_of(record)
    return {
        "submission": submission,
        "record": record,
        "edition_id": submission.edition_id,
        "versions": versions,
        "previous": previous,
        "changed": {change.key[0]: change.place for change in changes},
        "substances": [(part, discussion.on(part)) for part in every if isinstance(part, parts.SubstancePart)],
        "sources": [(part, discussion.on(part)) for part in every if isinstance(part, parts.SourcePart)],
        "all_comments": placed(discussion.made, every),
        "answers": placed(discussion.answered, every),
        "events": _events(versions),
    }


def _standing(submission: Submission, user: User) -> dict[str, Any]:
    review = submission.review
    if review.state not in UNDECIDED:
        return {"next": ReviewQueue(user).up_next()}
    return {
        "is_undecided": True,
        "can_start": Action.START_REVIEW in workflow.open_to(review.state, [workflow.REGULATOR]),
        "assign_form": AssignForm(None, list(access.reviewers([submission.jurisdiction])), review.assignee_id),
    }


def _events(versions: list[Submission]) -> QuerySet[Event]:
    """That an amendment has started is news of a draft, until the version that it led to is submitted."""
    return Event.objects.filter(submission__in=versions).exclude(action=Action.AMEND, submission=versions[0])
