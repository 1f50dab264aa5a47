"""A file is sent on one page, and checked on the next. Nothing goes into the draft until it is confirmed there."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from io import BytesIO
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.text import slugify
from django.views.decorators.http import require_safe
from django_htmx.http import HttpResponseClientRedirect, reselect, retarget

from estimation.core.problems import Refusal
from estimation.site.bills import FROM_FILE, STOCK
from reporting.accounts.models import Role
from reporting.accounts.requests import SignedInRequest
from reporting.exports.views.downloads import XLSX
from reporting.reports.draft import Draft
from reporting.reports.models import Answers, Report
from reporting.reports.steps import Step
from reporting.uploads.data_request import workbook
from reporting.uploads.forms import FORMS
from reporting.uploads.forms.base import Gone, UploadForm
from reporting.uploads.forms.bills import bills_context
from reporting.uploads.forms.logger import LoggerForm, logger_context, monitor_at
from reporting.uploads.models import Upload, UploadKind
from reporting.uploads.receiving import LIMITS, FileForm, receives
from reporting.uploads.tasks import ask_for_reading
from reporting.wizard import links
from reporting.wizard.pages import draft_page, found, way_back


def _preparers_report(request: HttpRequest, pk: int) -> Report:
    report = get_object_or_404(Report.objects.visible_to(request.user).select_related("facility"), pk=pk)
    if Role.PREPARER not in report.roles:
        raise PermissionDenied("Only a preparer can change a report.")
    return report


def sending_page(most: int) -> Callable[[Callable[..., HttpResponseBase]], Callable[..., HttpResponseBase]]:
    """As `draft_page`. Sending a file changes nothing in the draft, so it does not hold the report's lock."""

    def decorator(view: Callable[..., HttpResponseBase]) -> Callable[..., HttpResponseBase]:
        usual = draft_page(view)

        def page(request: HttpRequest, pk: int, **kwargs: Any) -> HttpResponseBase:
            if request.method == "POST" and (report := _preparers_report(request, pk)).is_open:
                return view(request, Draft(report), **kwargs)
            return usual(request, pk, **kwargs)

        return receives(most, _preparers_report)(page)

    return decorator


@sending_page(LIMITS[UploadKind.BILLS])
def bills(request: SignedInRequest, draft: Draft, key: str) -> HttpResponse:
    row = found(draft.fuels.get(key))
    has_file = any(name in row.answers for name in FROM_FILE)
    held = _held(bills_context, draft, key) if row.answers.get("bills") or row.answers.get("deliveries") else {}
    caption = draft.library.fuel_names[row.fuel] + (f" at {row.source}" if row.source else "")
    back = links.page(draft, Step.FUEL)
    return _send(
        request, draft, UploadKind.BILLS, {"key": key}, back, caption=caption, row=row, has_file=has_file, **held
    )


@sending_page(LIMITS[UploadKind.LOGGER])
def logger(request: SignedInRequest, draft: Draft, key: str, code: str) -> HttpResponse:
    source, substance = found(draft.sources.get(key)), found(draft.library.substances.get(code))
    row = monitor_at(draft, source, code, request.GET.get("estimate", ""))
    held = _held(logger_context, draft, row.key) if row and "logger" in row.answers else {}
    target = {"key": key, "substance": code, "estimate": row.key if row else ""}
    caption, back = f"{substance.short_name} from {source}", links.page(draft, "substance", code)
    return _send(request, draft, UploadKind.LOGGER, target, back, caption=caption, has_file=bool(held), **held)


@sending_page(LIMITS[UploadKind.MATERIALS])
def materials(request: SignedInRequest, draft: Draft) -> HttpResponse:
    return _send(request, draft, UploadKind.MATERIALS, {}, links.page(draft, Step.MATERIALS), caption="Materials")


@sending_page(LIMITS[UploadKind.WASTEWATER])
def wastewater(request: SignedInRequest, draft: Draft, key: str) -> HttpResponse:
    source, back = found(draft.sources.get(key)), links.page(draft, Step.WASTEWATER)
    return _send(request, draft, UploadKind.WASTEWATER, {"key": key}, back, caption=source.name)


@sending_page(LIMITS[UploadKind.REQUEST])
def data_request(request: SignedInRequest, draft: Draft) -> HttpResponse:
    caption = f"{draft.report.facility}, {draft.report}"
    return _send(request, draft, UploadKind.REQUEST, {}, links.page(draft, "tasks"), caption=caption)


@require_safe
@draft_page
def request_workbook(request: HttpRequest, draft: Draft) -> FileResponse:
    name = slugify(f"npi data request {draft.report.facility.name[:60]} {draft.report.end}")
    return FileResponse(BytesIO(workbook(draft)), as_attachment=True, filename=f"{name}.xlsx", content_type=XLSX)


def _held(context: Callable[..., Answers], draft: Draft, key: str) -> Answers:
    """What the draft holds from an earlier file, or else why that has no figure."""
    try:
        return {"shown": context(draft.assessment, key)}
    except Refusal as refusal:
        return {"faults": refusal.reasons}


def _send(
    request: SignedInRequest, draft: Draft, kind: UploadKind, target: Answers, back: str, **page: Any
) -> HttpResponse:
    report, back = draft.report, way_back(request) or back
    upload = Upload(facility=report.facility, report=report, made_by=request.user, kind=kind)
    form = FileForm(request, kind, partial(FORMS[kind].inspect, upload))
    if not form.is_valid():
        return _show(request, draft, f"send_{kind}", form=form, back=back, **page)
    upload.name, upload.target = form.name, target | {"back": back, "again": request.get_full_path()}
    with transaction.atomic():
        upload.keep(form.file_given)
        if kind == UploadKind.LOGGER:
            ask_for_reading(LoggerForm(upload, draft, None))
    return redirect("uploads:check", report.pk, upload.pk)


@draft_page
def check(request: SignedInRequest, draft: Draft, upload: int) -> HttpResponseBase:
    """Choose the columns, see what they come to, and confirm it."""
    posted = request.POST or None
    waiting = Upload.objects.filter(report=draft.report, pk=upload).first()
    if waiting and posted and "cancel" in posted:
        waiting.delete()
        return redirect(waiting.target["back"])
    if waiting and waiting.progress is not None and "progress" in request.GET:
        return _show(request, draft, "_progress", upload=waiting)
    form = None
    with suppress(Gone):
        form = waiting and FORMS[waiting.kind](waiting, draft, posted or waiting.answers)
    if not form:
        messages.info(request, "That upload has been used or cleared, or what it was for has been removed.")
        return _go(request, draft.report.get_absolute_url())

    if posted and isinstance(form, LoggerForm):
        ask_for_reading(form)
    preview = form.preview
    if posted and "confirm" in posted and preview:
        if posted.get("previewed") == preview.revision:
            return _confirm(request, form)
        messages.warning(request, "Nothing is saved yet, because the preview has changed. Check it, and confirm again.")
    shown = preview.context if preview else {}
    response = _show(request, draft, form.page, choice=form, upload=form.upload, preview=preview, shown=shown)
    return reselect(retarget(response, "#check"), "#check")


def _confirm(request: HttpRequest, form: UploadForm) -> HttpResponse:
    assert form.preview is not None
    form.save(form.preview)
    said, onward = form.done(form.preview)
    form.upload.delete()
    messages.success(request, said)
    return redirect(onward)


@draft_page
def remove_bills(request: HttpRequest, draft: Draft, key: str) -> HttpResponse:
    row = found(draft.fuels.get(key))
    back = links.row_page(draft, "fuels", key)
    if request.method == "POST":
        row.answers = {name: answer for name, answer in row.answers.items() if name not in (*FROM_FILE, *STOCK)}
        row.save()
        return redirect(back)
    context = {
        "question": f"Remove the bills or deliveries of {draft.library.fuel_names[row.fuel]}?",
        "consequence": "The fuel stays, and you then type its amount.",
        "action": "Remove them",
    }
    return render(request, "ui/confirm.html", {**context, "back": back})


def _go(request: HttpRequest, url: str) -> HttpResponse:
    """A redirect that replaces the whole page, even when htmx asked for only a part of it."""
    return HttpResponseClientRedirect(url) if "HX-Request" in request.headers else redirect(url)


def _show(request: HttpRequest, draft: Draft, template: str, **context: Any) -> HttpResponse:
    return render(request, f"uploads/{template}.html", {"draft": draft, "report": draft.report, **context})
