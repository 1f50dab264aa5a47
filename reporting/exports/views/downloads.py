"""A report, or a regulator's year of them, as files for other programs."""

from collections.abc import Iterable
from io import BytesIO

from django.http import FileResponse, Http404, HttpRequest, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_safe

from reporting.documents import national, pdf, workbook
from reporting.documents.record import Record
from reporting.exports import years
from reporting.reports.draft import Draft
from reporting.reports.readiness import Readiness
from reporting.submissions.models import Submission
from reporting.wizard.pages import report_page

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@require_safe
@report_page
def draft_workbook(request: HttpRequest, draft: Draft) -> FileResponse:
    return _workbook(Readiness(draft).record())


@require_safe
def submission_workbook(request: HttpRequest, pk: int) -> FileResponse:
    submission = get_object_or_404(Submission.objects.visible_to(request.user), pk=pk)
    return _workbook(submission.record, f"-{submission.review.state}" * submission.review.is_annulled)


@require_safe
def national_report(request: HttpRequest, pk: int, table: str) -> HttpResponseBase:
    visible = Submission.objects.visible_to(request.user)
    submission = get_object_or_404(visible.select_related("report", "review"), pk=pk)
    if submission.review.is_annulled:  # The layout has no way to say so, and its page does.
        return redirect(submission)
    record = submission.record
    filing = national.filing_of(record, report_id=pk, facility_id=submission.report.facility_id, year=submission.year)
    return _national(table, [filing], _stem(record))


@require_safe
def national_year(request: HttpRequest, year: int, table: str) -> StreamingHttpResponse:
    """The latest version of each report of a year, in one of a regulator's jurisdictions or in them all."""
    regulated, asked = getattr(request.user, "jurisdictions", []), request.GET.get("jurisdiction")
    jurisdictions = sorted(code for code in regulated if not asked or code == asked)
    if not jurisdictions:
        raise Http404
    submissions = Submission.objects.current().filter(review__year=year, review__jurisdiction__in=jurisdictions)
    filings = years.filings(submissions, table)
    return _national(table, filings, f"npi-{'-'.join(jurisdictions).lower()}-{year}-{year + 1}")


def _workbook(record: Record, mark: str = "") -> FileResponse:
    content = BytesIO(workbook.render(record))
    return FileResponse(content, as_attachment=True, filename=f"{_stem(record)}{mark}.xlsx", content_type=XLSX)


def _national(table: str, filings: Iterable[national.Filing], stem: str) -> StreamingHttpResponse:
    if table not in national.TABLES:
        raise Http404
    return StreamingHttpResponse(
        national.render(table, filings),
        content_type="text/csv; charset=utf-8",
        headers={"Content-Disposition": content_disposition_header(True, f"{stem}-{table}.csv")},
    )


def _stem(record: Record) -> str:
    return pdf.filename(record).removesuffix(".pdf")
