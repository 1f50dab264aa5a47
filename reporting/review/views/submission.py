"""A submission's summary, and the decision on it."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from reporting.accounts.models import User
from reporting.accounts.requests import SignedInRequest
from reporting.review import access, comparison, parts
from reporting.review.comments import Discussion, placed
from reporting.review.forms import AssignForm, DecisionForm
from reporting.review.queue import ReviewQueue
from reporting.submissions import workflow
from reporting.submissions.models import UNDECIDED, Action, Event, Submission
from reporting.submissions.moves import REGULATOR, open_to
from reporting.submissions.views.remedies import ask_why

_DONE = {
    Action.START_REVIEW: "The review has started.",
    Action.ACCEPT: "Accepted.",
    Action.RETURN: "Returned to the facility for correction.",
}


@require_http_methods(["GET", "HEAD", "POST"])
def show(request: HttpRequest, pk: int) -> HttpResponse:
    """Assigning, starting and deciding share one form, so a note that is typed stays until a decision sends it."""
    user, submission = access.regulator(request), access.regulated_submission(request, pk)
    is_assigning = request.POST.get("action") == Action.ASSIGN
    typed = request.POST if request.method == "POST" and not is_assigning else None
    form = DecisionForm(typed, initial={"note": request.POST.get("note", "")})
    if is_assigning:
        _assign(request, submission, user)
    elif form.is_valid():
        try:
            form.save(submission, user)
            messages.success(request, _DONE[form.cleaned_data["action"]])
        except workflow.Refused as refusal:
            form.add_error(None, str(refusal))
    if request.method == "POST":
        is_decision = request.POST.get("action") in (Action.ACCEPT, Action.RETURN)
        if not form.errors and (is_decision or not request.POST.get("note")):
            return redirect("review:submission", pk)
        submission.review.refresh_from_db()
    context = {"form": form, **_summary(submission, user), **_decision(submission, user)}
    return render(request, "review/submission.html", context)


def _assign(request: HttpRequest, submission: Submission, user: User) -> None:
    form = AssignForm(request.POST, list(access.reviewers([submission.jurisdiction])))
    try:
        if not form.is_valid():
            raise workflow.Refused(form.errors["assignee"][0])
        workflow.assign(submission, form.cleaned_data["assignee"], user)
        messages.success(request, f"Assigned to {form.cleaned_data['assignee'] or 'no one'}.")
    except workflow.Refused as refusal:
        messages.error(request, str(refusal))


@require_http_methods(["GET", "HEAD", "POST"])
def remedy(request: SignedInRequest, pk: int, action: Action) -> HttpResponse:
    return ask_why(request, access.regulated_submission(request, pk), action, [REGULATOR])


def _summary(submission: Submission, user: User) -> dict[str, Any]:
    record, versions = submission.shown_record, access.regulated_versions(submission, user)
    previous, discussion = submission.previous_in(versions), Discussion(submission, versions)
    changes = (
        comparison.changes(*(comparison.totals_of(r) for r in (previous.shown_record, record))) if previous else []
    )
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


def _decision(submission: Submission, user: User) -> dict[str, Any]:
    review, shared = submission.review, {"is_own_work": workflow.is_own_work(submission, user)}
    if review.state not in UNDECIDED:
        return shared | {"next": ReviewQueue(user).up_next(after=submission)}
    return shared | {
        "is_undecided": True,
        "can_start": Action.START_REVIEW in open_to(review.state, [REGULATOR]),
        "assign_form": AssignForm(None, list(access.reviewers([submission.jurisdiction])), review.assignee_id),
    }


def _events(versions: list[Submission]) -> list[Event]:
    """An amendment is news of a draft, so its start is shown only once it has led to a submitted version."""
    shown, was_submitted = [], False
    for event in Event.objects.filter(submission__in=versions).with_versions():  # The latest first.
        if event.action in (Action.CERTIFY, Action.CANCEL_AMENDMENT):
            was_submitted = event.action == Action.CERTIFY
        if was_submitted or event.action not in (Action.AMEND, Action.CANCEL_AMENDMENT):
            shown.append(event)
    return shown
