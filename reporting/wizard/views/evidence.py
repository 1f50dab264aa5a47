from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from reporting.reports.draft import Draft
from reporting.reports.evidence import as_download
from reporting.wizard import links
from reporting.wizard.forms.evidence import EvidenceForm
from reporting.wizard.pages import draft_page, edit, found, report_page, way_back


@draft_page
def attach(request: HttpRequest, draft: Draft, key: str) -> HttpResponse:
    source = found(draft.sources.get(key))
    return edit(
        request,
        EvidenceForm(draft, request, source),
        "row",
        then=links.page(draft, "source", key),
        caption=source,
        title="Attach evidence",
        lead="A test report, a bill or an approval letter. The regulator can download it once the report is submitted.",
    )


@report_page
def download(request: HttpRequest, draft: Draft, evidence: int) -> FileResponse:
    row = get_object_or_404(draft.report.evidence.all(), pk=evidence)
    return as_download(row.file, row.name)


@require_POST
@draft_page
def detach(request: HttpRequest, draft: Draft, evidence: int) -> HttpResponse:
    for row in draft.report.evidence.filter(pk=evidence):
        messages.success(request, f"Removed “{row}”.")
        row.delete()
    return redirect(way_back(request) or draft.report)
