"""The pages about a whole edition: what it holds, how it differs from another, what is left to do, and its end."""

from collections.abc import Iterable
from html import escape

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.safestring import SafeString

from estimation.core.codes import STANDINGS
from estimation.library.tables import TABLES
from factors import editions, gaps, links
from factors.admin.forms import WithdrawalForm
from factors.admin.pages import comparison, show
from factors.cells import cells_of, published_cells
from factors.differences import between, differences
from factors.drafts import Workspace
from factors.models import MODELS, Edition
from factors.wording import STANDING_LABELS, Names, table_title


def contents(request: HttpRequest, pk: int) -> HttpResponse:
    edition = get_object_or_404(Edition.objects.select_related("based_on"), pk=pk)
    tables = [
        (table, table_title(table), model.objects.filter(edition=edition).count(), links.listing(table, edition=pk))
        for table, model in MODELS.items()
    ]
    context = {"edition": edition, "tables": tables, "is_current": edition == Edition.objects.current()}
    return show(request, "admin/factors/edition.html", edition.name, **context)


def compare(request: HttpRequest) -> HttpResponse:
    known = {str(edition.pk): edition for edition in Edition.objects.all()}
    after = known.get(request.GET.get("after", "")) or next(iter(known.values()))
    before = known.get(request.GET.get("before", str(after.based_on_id))) or after
    old, new = (published_cells(each) if each.is_frozen else cells_of(each) for each in (before, after))
    return show(
        request,
        "admin/factors/compare.html",
        "Compare editions",
        editions=known.values(),
        sides=[("before", "From", before), ("after", "To", after)],
        comparison=comparison(request, differences(old, new), Names(old, new), between(before, after)),
    )


def to_do(request: HttpRequest) -> HttpResponse:
    workspace = Workspace()
    doubts = [
        {
            "title": table_title(table),
            "standing": STANDING_LABELS[standing],
            "meaning": STANDINGS[standing],
            "count": len(rows),
            "items": _items(
                (links.editing(table, TABLES[table].identity_in(row)), workspace.names.title(table, row), "")
                for row in rows
            ),
        }
        for (table, standing), rows in gaps.doubtful_rows(workspace.cells).items()
    ]
    lacking = [
        (equipment["name"], len(found), _items(_mending(equipment["code"], gap) for gap in found))
        for equipment, found in gaps.gaps(workspace.cells)
    ]
    context = {"edition": workspace.edition, "doubts": doubts, "gaps": lacking}
    return show(request, "admin/factors/to_do.html", "Work to do", **context)


def _mending(process: str, gap: gaps.MissingFactor) -> tuple[str, str, str]:
    code, name = gap.substance["code"], gap.substance["name"]
    if gap.is_published_as_no_data:
        return links.editing("factors", f"{process} {code}"), name, " (published as “no data”)"
    return links.adding("factors", process=process, substance=code), name, ""


def _items(linked: Iterable[tuple[str, str, str]]) -> SafeString:
    """Made here, since a template is slow to make a thousand."""
    items = (f'<li><a href="{escape(url)}">{escape(name)}</a>{escape(remark)}</li>' for url, name, remark in linked)
    return SafeString("".join(items))


def discard(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        try:
            editions.discard(digest=request.POST.get("digest", ""))
            messages.success(request, "The draft is discarded.")
        except editions.EditionRefused as refusal:
            messages.error(request, str(refusal))
    workspace = Workspace()
    if not workspace.draft:
        return redirect("admin:index")
    authors = between(workspace.current, workspace.draft)
    lost = comparison(request, workspace.differences, Names(workspace.published, workspace.cells), authors)
    return show(request, "admin/factors/discard.html", "Discard the draft?", comparison=lost, digest=workspace.digest)


def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    edition = get_object_or_404(Edition, pk=pk, published_at__isnull=False)
    if edition.withdrawn_at:
        return redirect("admin:factors_edition_change", pk)
    form = WithdrawalForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            editions.withdraw(edition, because=form.cleaned_data["because"], by=request.user)
            messages.success(request, f"“{edition}” is withdrawn. New reports use “{Edition.objects.current()}”.")
            return redirect("admin:factors_edition_change", pk)
        except editions.EditionRefused as refusal:
            form.add_error(None, str(refusal))
    successor = Edition.objects.available().exclude(pk=pk).first()
    context = {"form": form, "edition": edition, "successor": successor}
    return show(request, "admin/factors/withdraw.html", f"Withdraw “{edition}”?", **context)
