"""A facility's own view of what it submitted, and of how the report got there."""

from contextlib import suppress

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from reporting.accounts.requests import SignedInRequest
from reporting.reports.models import Report
from reporting.submissions import workflow
from reporting.submissions.forms import AmendmentForm, HashForm
from reporting.submissions.models import Action, Submission

EDITS_ON_A_PAGE = 25


def show(request: HttpRequest, pk: int) -> HttpResponse:
    """The submission as it was signed. Until its PDF is made, the page asks again for just that part."""
    submission = get_object_or_404(Submission.objects.visible_to(request.user).select_related("review"), pk=pk)
    if "HX-Request" in request.headers:
        return render(request, "submissions/_pdf.html", {"submission": submission})
    if not (report := Report.objects.visible_to(request.user).filter(pk=submission.report_id).first()):
        return redirect("review:submission", pk)
    context = {
        "submission": submission,
        "record": submission.record,
        "report": report,
        "edition_id": submission.edition_id,
        "versions": report.submissions.defer("text").order_by("version"),
        "comments": report.comments.filter(version=submission.version, is_sent=True),
        "events": submission.events.all(),
        "can_amend": Action.AMEND in workflow.open_to(report.state, report.roles),
    }
    return render(request, "submissions/show.html", context)


def amend(request: SignedInRequest, pk: int) -> HttpResponse:
    report = get_object_or_404(Report.objects.visible_to(request.user), pk=pk)
    if not any(move.action == Action.AMEND and move.role in report.roles for move in workflow.MOVES):
        raise PermissionDenied("Only a preparer or a certifier can amend a report.")
    if Action.AMEND not in workflow.open_to(report.state, report.roles):
        messages.info(
            request, "The report is open for changes." if report.is_open else "Only an accepted report can be amended."
        )
        return redirect(report)
    form = AmendmentForm(request.POST or None)
    if form.is_valid():
        with suppress(workflow.Refused):  # Someone has just started the same amendment.
            workflow.amend(report, request.user, form.cleaned_data["reason"])
        return redirect(report)
    context = {
        "form": form,
        "caption": f"{report.facility}, {report}",
        "title": "Amend the report",
        "lead": f"This opens the report for changes. Version {report.version} stands until you submit the next.",
        "action": "Start the amendment",
        "back": report.get_absolute_url(),
    }
    return render(request, "ui/form_page.html", context)


def history(request: HttpRequest, pk: int) -> HttpResponse:
    report = get_object_or_404(Report.objects.visible_to(request.user).select_related("facility"), pk=pk)
    edits = Paginator(report.edits.all(), EDITS_ON_A_PAGE).get_page(request.GET.get("page"))
    return render(
        request, "submissions/history.html", {"report": report, "events": report.events.all(), "edits": edits}
    )


@login_not_required
def check(request: HttpRequest) -> HttpResponse:
    """Open to anyone, since only someone who was given a hash can ask about it. It names no facility."""
    form, context = HashForm(request.GET if "hash" in request.GET else None), {}
    if form.is_valid():
        held = Submission.objects.filter(digest=form.cleaned_data["hash"]).defer("text")
        context = {"held": held.first(), "is_current": held.current().exists(), "is_answered": True}
    return render(request, "submissions/check.html", {"form": form, **context})
