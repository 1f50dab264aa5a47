from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize
from django.views.decorators.http import require_http_methods

from reporting.accounts.models import User
from reporting.review import access
from reporting.review.forms import AssignManyForm
from reporting.review.paging import Page
from reporting.review.queue import QueueFilters, ReviewQueue, listed
from reporting.review.views.changes import unacknowledged
from reporting.submissions import workflow
from reporting.submissions.models import Submission


@require_http_methods(["GET", "HEAD", "POST"])
def show(request: HttpRequest) -> HttpResponse:
    user = access.regulator(request)
    queue, reviewers = ReviewQueue(user), list(access.reviewers(user.jurisdictions))
    data = request.POST if request.method == "POST" else None
    assign_form = AssignManyForm(
        data, reviewers, user.pk, Submission.objects.filter(review__in=queue.undecided()).defer("text")
    )
    if assign_form.is_valid():
        _assign(request, assign_form, user)
        return redirect(request.get_full_path())
    filters = QueueFilters(request.GET, user, reviewers)
    page = Page(filters.chosen(queue), filters.page_number) if filters.is_valid() else None
    context = {
        "filters": filters,
        "page": page,
        "changed": unacknowledged(user),
        "submissions": listed(page or []),
        "counts": queue.counts(),
        "assign_form": assign_form,
        "ticked": request.POST.getlist("submissions"),
    }
    return render(request, "review/queue.html", context)


def _assign(request: HttpRequest, form: AssignManyForm, user: User) -> None:
    assignee, done = form.cleaned_data["assignee"], 0
    for submission in form.cleaned_data["submissions"]:
        try:
            workflow.assign(submission, assignee, user)
            done += 1
        except workflow.Refused as refusal:
            messages.error(request, f"{submission.facility_name} was not assigned. {refusal}")
    if done:
        messages.success(request, f"Assigned {done} submission{pluralize(done)} to {assignee or 'no one'}.")
