from datetime import timedelta
from io import BytesIO

from django.db.models import Exists, OuterRef
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from reporting.submissions.models import Document, Submission

USUAL_WAIT = timedelta(seconds=45)


def show(request: HttpRequest, pk: int) -> HttpResponse:
    """The submission as it was signed. Until its PDF is made, the page asks again for just that part."""
    submissions = Submission.objects.visible_to(request.user).defer("text").select_related("report")
    made = Exists(Document.objects.filter(submission=OuterRef("pk"), is_public=False))
    submission = get_object_or_404(submissions.annotate(has_pdf=made), pk=pk)
    context = {"submission": submission, "is_slow": timezone.now() - submission.submitted_at > USUAL_WAIT}
    return render(request, f"submissions/{'_pdf' if 'HX-Request' in request.headers else 'show'}.html", context)


def download(request: HttpRequest, pk: int) -> FileResponse:
    document = get_object_or_404(
        Document, submission__in=Submission.objects.visible_to(request.user), submission=pk, is_public=False
    )
    return FileResponse(BytesIO(document.content), as_attachment=True, filename=document.filename)
