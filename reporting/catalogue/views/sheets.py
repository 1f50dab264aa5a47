"""Safety data sheets are sent in a batch, read by the worker, and confirmed one at a time."""

from django.contrib import messages
from django.db import transaction
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from reporting.accounts.requests import SignedInRequest
from reporting.catalogue.forms.sheets import LARGEST_BATCH, BatchForm, SheetForm
from reporting.catalogue.models import KEPT_FOR, Picture, WaitingSheet
from reporting.reports.draft import Draft
from reporting.reports.evidence import as_download
from reporting.reports.steps import Step
from reporting.uploads.views import sending_page
from reporting.wizard import links
from reporting.wizard.pages import draft_page, found


@sending_page(LARGEST_BATCH)
def batch(request: SignedInRequest, draft: Draft) -> HttpResponse:
    form = BatchForm(request, draft.report)
    if form.is_valid():
        if copies := form.save():
            messages.info(request, " ".join(copies))
        return redirect("catalogue:sheets", draft.report.pk)
    sheets = list(WaitingSheet.objects.filter(report=draft.report))
    read = [sheet for sheet in sheets if sheet.is_read]
    context = {"form": form, "sheets": sheets, "read": read, "days": KEPT_FOR.days}
    return _show(request, draft, "_batch" if "HX-Request" in request.headers else "sheets", **context)


@draft_page
def check(request: SignedInRequest, draft: Draft, sheet: int) -> HttpResponse:
    waiting = WaitingSheet.objects.filter(report=draft.report, pk=sheet).first()
    if not waiting or not waiting.is_read:  # It may have been confirmed by a first click.
        return redirect("catalogue:sheets", draft.report.pk)
    if "discard" in request.POST:
        waiting.delete()
        messages.success(request, f"Discarded {waiting}.")
        return _onward(draft, sheet)
    form = SheetForm(draft, request.POST or None, waiting)
    if form.is_valid() and _saved(request, form):
        return _onward(draft, sheet)
    pages = waiting.pictures.values_list("page", flat=True)
    left = WaitingSheet.objects.filter(report=draft.report).count()
    return _show(request, draft, "sheet", form=form, waiting=waiting, pages=pages, left=left)


@transaction.atomic
def _saved(request: SignedInRequest, form: SheetForm) -> bool:
    form.save()
    after = Draft(form.draft.report)
    form.review(after)
    if form.errors:
        transaction.set_rollback(True)
        return False
    form.keep_sheet(request.user)
    unfinished = " It is not finished yet." if after.unfinished(form.row) else ""
    messages.success(
        request, " ".join([f"Saved {form.row}, with its sheet.{unfinished}", *dict.fromkeys(form.remarks)])
    )
    return True


def _onward(draft: Draft, done: int) -> HttpResponse:
    """To the next sheet that has been read, or else to whatever is left."""
    left = list(WaitingSheet.objects.filter(report=draft.report))
    if following := next((sheet for sheet in left if sheet.pk > done and sheet.is_read), None):
        return redirect("catalogue:sheet", draft.report.pk, following.pk)
    return redirect("catalogue:sheets", draft.report.pk) if left else redirect(links.page(draft, Step.MATERIALS))


@draft_page
def file(request: HttpRequest, draft: Draft, sheet: int) -> FileResponse:
    waiting = get_object_or_404(WaitingSheet, report=draft.report, pk=sheet)
    return as_download(found(waiting.file), waiting.name)


@draft_page
def picture(request: HttpRequest, draft: Draft, sheet: int, page: int) -> HttpResponse:
    drawn = get_object_or_404(Picture, sheet__report=draft.report, sheet=sheet, page=page)
    return HttpResponse(bytes(drawn.png), content_type="image/png")


def _show(request: HttpRequest, draft: Draft, template: str, **context: object) -> HttpResponse:
    return render(request, f"catalogue/{template}.html", {"draft": draft, "report": draft.report, **context})
