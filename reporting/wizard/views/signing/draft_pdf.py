from io import BytesIO

from django.http import FileResponse, HttpRequest, HttpResponseBase
from django.views.decorators.http import require_safe

from reporting.documents import pdf
from reporting.reports.draft import Draft
from reporting.reports.readiness import Readiness
from reporting.wizard.pages import report_page, show
from reporting.wizard.tasks import order_pdf

LONGEST_AT_ONCE = 200_000  # Characters of the record, or about 15 pages.


@require_safe
@report_page
def draft_pdf(request: HttpRequest, draft: Draft) -> HttpResponseBase:
    """A small draft's PDF is made at once. For a large one, a page reloads itself until the worker has made it."""
    record = Readiness(draft).record()
    if len(record.canonical()) <= LONGEST_AT_ONCE:
        return FileResponse(BytesIO(pdf.render(record)), filename=pdf.filename(record))
    order = order_pdf(draft.report.pk, record)
    if order.content:
        return FileResponse(BytesIO(order.content), filename=pdf.filename(record))
    response = show(request, draft, "draft_pdf", has_failed=order.has_failed)
    if not order.has_failed:
        response.status_code, response["Refresh"] = 202, "5"
    return response
