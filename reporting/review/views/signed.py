"""Read-only views of a signed version, for its regulator and its facility alike."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from reporting.review.answers import sections
from reporting.submissions.models import Submission


@require_safe
def answers(request: HttpRequest, pk: int) -> HttpResponse:
    submission = _submission(request, pk)
    return render(request, "review/answers.html", {"submission": submission, "sections": sections(submission)})


@require_safe
def grid(request: HttpRequest, pk: int) -> HttpResponse:
    return render(request, "review/grid.html", {"submission": _submission(request, pk)})


def _submission(request: HttpRequest, pk: int) -> Submission:
    return get_object_or_404(Submission.objects.visible_to(request.user).select_related("report"), pk=pk)
