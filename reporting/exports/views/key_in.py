"""The key-in sheet, for typing a submission into the NPI's Online Reporting System."""

from django.contrib import messages
from django.contrib.auth.models import AnonymousUser
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods

from reporting.accounts.models import Organisation, User
from reporting.exports import values
from reporting.exports.models import Tick
from reporting.submissions.models import Submission, SubmissionQuerySet


def keyed_in_by(user: User | AnonymousUser) -> SubmissionQuerySet:
    """A regulator has nothing to key in, and nor has a site that is under every threshold."""
    organisations = Organisation.objects.visible_to(user)
    return Submission.objects.filter(report__facility__organisation__in=organisations, is_below_thresholds=False)


@require_http_methods(["GET", "HEAD", "POST"])
def sheet(request: HttpRequest, pk: int) -> HttpResponse:
    submission = get_object_or_404(keyed_in_by(request.user).select_related("report", "review").defer("text"), pk=pk)
    if submission.review.is_annulled:
        return redirect(submission)
    sections = values.sections(submission.shown_record)
    keys = {value.key for groups in sections.values() for group in groups for value in group.values}
    if request.method == "POST":
        _save(submission, *(keys.intersection(request.POST.getlist(name)) for name in ("was_ticked", "ticked")))
        if "in_background" in request.POST:
            return HttpResponse(status=204)
        messages.success(request, "Your ticks are saved.")
        return redirect(request.path)
    ticked = keys.intersection(submission.ticks.values_list("value", flat=True))
    context = {"submission": submission, "sections": sections, "ticked": ticked, "count": len(keys)}
    return render(request, "exports/key_in.html", context)


@transaction.atomic
def _save(submission: Submission, before: set[str], after: set[str]) -> None:
    """Only what changed on the page, so that two people can share the typing."""
    submission.ticks.filter(value__in=before - after).delete()
    ticks = [Tick(submission=submission, value=key) for key in sorted(after - before)]
    Tick.objects.bulk_create(ticks, ignore_conflicts=True)
