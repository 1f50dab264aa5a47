"""The pages that take tables out of the library, and bring them in from files or from an upgrade."""

from contextlib import nullcontext
from io import BytesIO

from django.contrib import messages
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.text import slugify

from estimation.core.problems import Refusal
from estimation.library.tables import TABLES
from estimation.readers.tables.sheets import LARGEST
from estimation.readers.text import check_size
from factors import shipped
from factors.admin.forms import UploadForm
from factors.admin.pages import Confirmation, comparison, show
from factors.cells import cells_of
from factors.differences import between, tally
from factors.drafts import Workspace, locked
from factors.exchange import exporting, uploads
from factors.exchange.importing import Import
from factors.models import Edition, Upload
from factors.upgrades import Upgrade
from factors.wording import Names

CHANGED_MEANWHILE = "The library changed after you opened this page, so nothing was applied. Look it over again."


def export(request: HttpRequest, pk: int, name: str, kind: str) -> FileResponse:
    """`library.xlsx`, `library.zip`, or one table as CSV."""
    edition = get_object_or_404(Edition, pk=pk)
    with nullcontext() if edition.is_frozen else locked():
        cells = cells_of(edition)
    if kind == "csv" and name in TABLES:
        return FileResponse(BytesIO(exporting.csv_file(cells, name)), as_attachment=True, filename=f"{name}.csv")
    if name != "library" or not (writer := {"xlsx": exporting.workbook, "zip": exporting.csv_files}.get(kind)):
        raise Http404
    filename = f"{slugify(f'npi library {edition}')}.{kind}"
    return FileResponse(BytesIO(writer(cells)), as_attachment=True, filename=filename)


def upload(request: HttpRequest) -> HttpResponse:
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_valid():
        files = request.FILES.getlist("upload")
        try:
            check_size(sum(file.size or 0 for file in files), "The upload", most=LARGEST)
            read = [(str(file.name), file.read()) for file in files]
            stored = uploads.store(read, keeps_other_rows=form.cleaned_data["keeps_other_rows"])
            return redirect("admin:library_import", stored.pk)
        except Refusal as refusal:
            for reason in refusal.reasons:
                form.add_error(None, reason)
    return show(request, "admin/factors/upload.html", "Import", form=form, edition=Workspace().edition)


def review_import(request: HttpRequest, pk: int) -> HttpResponse:
    with locked() if request.method == "POST" else nullcontext():
        if not (stored := Upload.objects.filter(pk=pk).first()):
            messages.info(request, "That import has been applied, or it waited too long.")
            return redirect("admin:index")
        workspace = Workspace()
        planned = Import(stored, workspace)
        found = [] if planned.bad_rows else planned.differences
        confirmation = Confirmation(request, planned.jumps if found else [])
        if request.method == "POST" and request.POST.get("digest") != workspace.digest:
            messages.warning(request, CHANGED_MEANWHILE)
        elif request.method == "POST" and confirmation.is_needed:
            messages.warning(request, "Nothing was applied yet. Confirm the large changes first.")
        elif request.method == "POST" and found:
            workspace.save(planned.cells, f"{request.user}, from {stored}")
            stored.delete()
            messages.success(request, f"Imported into the draft: {tally(found)}.")
            return redirect("impact:preview")
    overwritten = between(workspace.current, workspace.edition) | {workspace.current.pk}
    return show(
        request,
        "admin/factors/import.html",
        f"Import {stored}",
        planned=planned,
        comparison=comparison(request, found, Names(workspace.cells, planned.cells), overwritten),
        confirmation=confirmation,
        digest=workspace.digest,
    )


def review_upgrade(request: HttpRequest) -> HttpResponse:
    """Taking it twice changes nothing, and it never touches an admin's row, so a stale page can do no harm."""
    with locked() if request.method == "POST" else nullcontext():
        upgrade = Upgrade(Workspace())
        if request.method == "POST":
            messages.success(request, f"Added to the draft: {tally(upgrade.take()) or 'nothing'}.")
            return redirect("impact:preview")
    names = Names(upgrade.workspace.cells, upgrade.cells)
    return show(
        request,
        "admin/factors/upgrade.html",
        "New data from an upgrade",
        note=shipped.NOTE,
        taken=comparison(request, upgrade.differences, names),
        kept=comparison(request, upgrade.kept, names),
    )
