"""Files of evidence. Nothing here opens one: they are only kept, hashed and handed back."""

import hashlib
from io import BytesIO

from django.http import FileResponse

from reporting.reports.models import Estimate, Evidence, File, Material, Source

LARGEST = 25_000_000


def keep(content: bytes) -> File:
    file = File(digest=hashlib.sha256(content).hexdigest(), content=content)
    File.objects.bulk_create([file], ignore_conflicts=True)
    return file


def attach(name: str, content: bytes, holder: Source | Material, estimate: Estimate | None = None) -> Evidence:
    """Attaching the same file to the same place again changes nothing."""
    file, field = keep(content), "source" if isinstance(holder, Source) else "material"
    place = {"report_id": holder.report_id, field: holder, "estimate": estimate}
    return Evidence.objects.filter(file=file, **place).first() or Evidence.objects.create(
        file=file, name=name, size=len(content), **place
    )


def as_download(file: File, name: str) -> FileResponse:
    """Whatever the file claims to be, a browser is told to save it and never to show it."""
    return FileResponse(
        BytesIO(file.content), as_attachment=True, filename=name, content_type="application/octet-stream"
    )
