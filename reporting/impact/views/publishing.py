"""The admin's page for a draft edition: its changes, their effect on reports, and the form that publishes it."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django_htmx.http import HttpResponseClientRefresh

from factors import editions, links
from factors.admin.pages import comparison, show
from factors.differences import between, lineage
from factors.drafts import Workspace
from factors.models import Edition
from factors.wording import Names
from reporting.impact.models import Preview
from reporting.impact.tasks import start_preview

_TYPED = "unpublished_note"


class PublishForm(forms.Form):
    """It names the preview that was on the page, and that is what is published or refused."""

    preview = forms.IntegerField(widget=forms.HiddenInput)
    name = forms.CharField(label="Name of the edition", max_length=100, help_text="It is printed in every report.")
    note = forms.CharField(
        label="What changed, and why",
        max_length=2000,
        help_text="Reporters read this when they are offered the edition.",
        widget=forms.Textarea({"rows": 3}),
    )


def preview_page(request: HttpRequest) -> HttpResponse:
    is_post = request.method == "POST"
    if is_post and "start" in request.POST:
        start_preview()
        return redirect(reverse("impact:preview", fragment="effect"))
    form = PublishForm(request.POST) if is_post else None
    if form and form.is_valid() and (edition := _publish(request, form)):
        request.session.pop(_TYPED, None)
        messages.success(request, f"“{edition}” is published. New reports use it, and open ones are offered it.")
        return redirect("admin:factors_edition_change", edition.pk)

    workspace = Workspace()
    if not (draft := workspace.draft):
        messages.info(request, "There is no draft now: it has been published or discarded, or none was made.")
        return redirect("admin:index")
    preview = Preview.objects.filter(edition=draft, digest=workspace.digest, against=workspace.current).first()
    if form:  # It is kept for the next preview, which this page may have to wait for.
        request.session[_TYPED] = {name: request.POST.get(name, "")[:2000] for name in ("name", "note")}
    if form and preview:  # Having seen the page again, the admin can publish what it now shows.
        form.data = {**request.POST.dict(), "preview": preview.pk}
    names = Names(workspace.published, workspace.cells)
    context: dict[str, Any] = {
        "workspace": workspace,
        "comparison": comparison(request, workspace.differences, names, between(workspace.current, draft)),
        "faults": [
            (fault.described(workspace.cells, names), fault.identity and links.editing(fault.table, fault.identity))
            for fault in workspace.faults
        ],
        "withdrawn": Edition.objects.filter(pk__in=lineage(draft) - lineage(workspace.current)).exclude(
            withdrawn_at=None
        ),
        "preview": preview,
        "form": form or _blank_form(request, preview),
    }
    return show(request, "impact/preview.html", "Preview and publish", **context)


def progress(request: HttpRequest, pk: int) -> HttpResponse:
    """The progress bar, until there is more to show. Then the whole page is loaded again, to be all of a piece."""
    preview = Preview.objects.filter(pk=pk).first()
    if preview and preview.is_running:
        return render(request, "impact/_progress.html", {"preview": preview})
    return HttpResponseClientRefresh()


def _blank_form(request: HttpRequest, preview: Preview | None) -> PublishForm | None:
    typed = request.session.get(_TYPED, {})
    if not preview:
        return None
    return PublishForm(
        initial={"preview": preview.pk, "name": preview.edition.name, "note": preview.edition.note, **typed}
    )


def _publish(request: HttpRequest, form: PublishForm) -> Edition | None:
    said = form.cleaned_data
    try:
        if not (preview := Preview.objects.filter(pk=said["preview"], outcome__isnull=False).first()):
            raise editions.EditionRefused(
                "That preview has been replaced, so nothing was published. Look at this one first."
            )
        return editions.publish(
            digest=preview.digest, against=preview.against_id, name=said["name"], note=said["note"], by=request.user
        )
    except editions.EditionRefused as refusal:
        form.add_error(None, str(refusal))
        return None
