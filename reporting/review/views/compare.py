from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from reporting.documents.changes import differences, sheet_of_record
from reporting.documents.record import Record
from reporting.review import comparison
from reporting.submissions.models import Submission


@require_safe
def show(request: HttpRequest, pk: int) -> HttpResponse:
    """For the facility's members as well as its regulators. The earlier version is always on the left."""
    visible = Submission.objects.visible_to(request.user).select_related("review").defer("text")
    submission = get_object_or_404(visible.select_related("report"), pk=pk)
    versions = list(visible.filter(report=submission.report_id).order_by("version"))
    others = [each for each in versions if each != submission]
    context: dict[str, object] = {
        "submission": submission,
        "versions": versions,
        "is_reviewer": submission.jurisdiction in getattr(request.user, "jurisdictions", []),
    }
    if other := _chosen(request.GET.get("with"), submission, others):
        before, after = sorted([submission, other], key=lambda each: each.version)
        context |= {"before": before, "after": after, "sides": [(before, after), (after, before)]}
        context |= _compared(before.shown_record, after.shown_record)
    return render(request, "review/compare.html", context)


def _chosen(asked: str | None, submission: Submission, others: list[Submission]) -> Submission | None:
    """The version asked for, or else the one before. A first version has only those after it."""
    if not asked:
        earlier = [each for each in others if each.version < submission.version]
        return earlier[-1] if earlier else next(iter(others), None)
    if chosen := next((each for each in others if str(each.pk) == asked), None):
        return chosen
    raise Http404


def _compared(before: Record, after: Record) -> dict[str, object]:
    readers = {"totals": comparison.totals_of, "sources": comparison.sources_of, "limits": comparison.thresholds_of}
    results = {name: comparison.changes(read(before), read(after)) for name, read in readers.items()}
    return {**results, "inputs": differences(sheet_of_record(before), sheet_of_record(after))}
