"""A submission's files. Each is only ever a download, and only for those who may see the submission."""

from io import BytesIO

from django.http import FileResponse, HttpRequest
from django.shortcuts import get_object_or_404

from reporting.documents import pdf as pdfs
from reporting.reports.evidence import as_download
from reporting.submissions.models import Attachment, Document, Submission


def pdf(request: HttpRequest, pk: int, *, public: bool = False) -> FileResponse:
    visible = Document.objects.filter(submission__in=Submission.objects.visible_to(request.user))
    document = get_object_or_404(visible, submission=pk, is_public=public)
    return FileResponse(BytesIO(document.content), as_attachment=True, filename=document.filename)


def record(request: HttpRequest, pk: int) -> FileResponse:
    stored = get_object_or_404(Submission.objects.visible_to(request.user), pk=pk).record
    filename = pdfs.filename(stored).removesuffix(".pdf") + ".json"
    return FileResponse(BytesIO(stored.sealed().encode()), as_attachment=True, filename=filename)


def evidence(request: HttpRequest, pk: int, digest: str) -> FileResponse:
    visible = Attachment.objects.filter(submission__in=Submission.objects.visible_to(request.user))
    attachment = get_object_or_404(visible.filter(submission=pk, file=digest)[:1])
    return as_download(attachment.file, attachment.name)
