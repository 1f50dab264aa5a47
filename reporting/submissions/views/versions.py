"""A facility's own view of what it submitted, and of how the report got there."""

from django.contrib.auth.decorators import login_not_required
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from reporting.reports.models import Report
from reporting.submissions import workflow
from reporting.submissions.forms import HashForm
from reporting.submissions.models import Submission

EDITS_ON_A_PAGE = 25


def show(request: HttpRequest, pk: int) -> HttpResponse:
    """The submission as it was signed. Until its PDF is made, the page asks again for just that part."""
    visible = Submission.objects.visible_to(request.user).select_related("review")
    submission = get_object_or_404(visible.defer("text"), pk=pk)
    if "HX-Request" in request.headers:
        return render(request, "submissions/_pdf.html", {"submission": submission})
    if not (report := Report.with_annulled.visible_to(request.user).filter(pk=submission.report_id).first()):
        return redirect("review:submission", pk)
    submission.report = report
    context = {
        "submission": submission,
        "record": submission.shown_record,
        "report": report,
        "edition_id": submission.edition_id,
        "versions": report.submissions.defer("text").order_by("version"),
        "comments": report.comments.filter(version=submission.version, is_sent=True),
        "events": submission.events.all(),
        "actions": workflow.actions_on(submission, report.roles),
    }
    return render(request, "submissions/show.html", context)


def history(request: HttpRequest, pk: int) -> HttpResponse:
    report = get_object_or_404(Report.with_annulled.visible_to(request.user).select_related("facility"), pk=pk)
    edits = Paginator(report.edits.all(), EDITS_ON_A_PAGE).get_page(request.GET.get("page"))
    context = {"report": report, "events": report.events.with_versions(), "edits": edits}
    return render(request, "submissions/history.html", context)


@login_not_required
def check(request: HttpRequest) -> HttpResponse:
    """Open to anyone, since only someone who was given a hash can ask about it. It names no facility."""
    form, context = HashForm(request.GET if "hash" in request.GET else None), {}
    if form.is_valid():
        held = Submission.objects.filter(digest__startswith=form.cleaned_data["hash"]).select_related("review")
        context = {"held": held.defer("text").order_by("digest").first(), "is_answered": True}
    return render(request, "submissions/check.html", {"form": form, **context})
