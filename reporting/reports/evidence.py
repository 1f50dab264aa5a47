"""Files of evidence. Nothing here opens one: they are only kept, hashed and handed back."""

import hashlib
from io import BytesIO

from django.http import FileResponse

from reporting.reports.models import Estimate, Evidence, File, Source

LARGEST = 25_000_000


def attach(name: str, content: bytes, source: Source, estimate: Estimate | None = None) -> Evidence:
    """Attaching the same file to the same place again changes nothing."""
    file = File(digest=hashlib.sha256(content).hexdigest(), content=content)
    File.objects.bulk_create([file], ignore_conflicts=True)
    place = {"report_id": source.report_id, "source": source, "estimate": estimate}
    return Evidence.objects.filter(file=file, **place).first() or Evidence.objects.create(
        file=file, name=name, size=len(content), **place
    )


def as_download(file: File, name: str) -> FileResponse:
    """Whatever the file claims to be, a browser is told to save it and never to show it."""
    return FileResponse(
        BytesIO(file.content), as_attachment=True, filename=name, content_type="application/octet-stream"
    )
