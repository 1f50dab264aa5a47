"""Adding, changing and removing one row. Whichever edition it was chosen in, the change goes into the draft."""

from contextlib import nullcontext
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from estimation.library.tables import TABLES
from factors import links, samples, wording
from factors.admin.forms import LibraryRowForm
from factors.admin.pages import Confirmation, comparison, show
from factors.cells import by_identity, digest_of
from factors.differences import differences, lineage
from factors.drafts import Workspace, locked, preview_wanted
from factors.models import Change

# What "Save and add another" carries over to the next row.
_CARRIED = ("process", "industry", "unit", "controlled", "rating", "document", "table", "standing")


def edit(request: HttpRequest, table: str, identity: str, back: str) -> HttpResponse:
    """`back` is the list that the admin came from."""
    post = request.POST if request.method == "POST" else None
    if not identity.isprintable():
        raise Http404
    if post is not None and "HX-Request" in request.headers:
        sample = samples.sample({column: post.get(column, "").strip() for column in ("value", "unit")})
        return render(request, "admin/factors/_sample.html", {"sample": sample})

    with locked() if post is not None else nullcontext():
        workspace = Workspace()
        initial = {column: request.GET[column] for column in TABLES[table].model_fields if column in request.GET}
        form = LibraryRowForm(workspace, table, identity, post, {} if post is not None else initial)
        if post is None and identity and not (form.stored or form.published):
            raise Http404
        confirmation = Confirmation(request, form.jumps if form.is_valid() else [])
        if form.is_valid() and not confirmation.is_needed and "_check" not in request.POST:
            return _save(request, form, back)

    context: dict[str, Any] = {"form": form, "table": table, "back": back, "confirmation": confirmation}
    if table == "factors":
        process = by_identity("processes", workspace.cells).get(form.row["process"])
        context |= {"sample": samples.sample(form.row), "activity": process and process["activity"]}
    if identity:
        history = Change.objects.filter(edition__in=lineage(workspace.edition), table=table, identity=identity)
        context |= {
            "history": history.select_related("edition").reverse(),
            "removal": links.editing(table, identity, "delete"),
        }
    if identity and table == "processes":
        context |= {
            "factors": links.listing("factors", process=identity),
            "new_factor": links.adding("factors", process=identity),
        }
    title = workspace.names.title(table, form.opened or form.row) if identity else f"New {wording.row_noun(table)}"
    return show(request, "admin/factors/row.html", title, **context)


def _save(request: HttpRequest, form: LibraryRowForm, back: str) -> HttpResponse:
    workspace, table, row = form.workspace, form.table, form.row
    if workspace.save(form.cells, request.user):
        sample = samples.sample(row) if table == "factors" else ""
        messages.success(request, f"Saved “{workspace.names.title(table, row)}” in the draft. {sample}")
    else:
        messages.info(request, "That changes nothing.")
    if "_addanother" in request.POST:
        return redirect(links.adding(table, **{column: row[column] for column in _CARRIED if column in row}))
    if "_preview" in request.POST and workspace.draft:
        preview_wanted.send(None)
        return redirect("impact:preview")
    return redirect(back)


def remove(request: HttpRequest, table: str, identity: str, back: str) -> HttpResponse:
    with locked() if request.method == "POST" else nullcontext():
        workspace = Workspace()
        if not (row := by_identity(table, workspace.cells).get(identity)):
            messages.info(request, "That row is not in the library now.")
            return redirect(back)
        cells, title = workspace.without_row(table, identity), workspace.names.title(table, row)
        check = workspace.faults_brought_by if request.method == "POST" else workspace.needs_unmet_by
        found, faults = differences(workspace.cells, cells), check(cells)
        seen = digest_of({table: [each.before for each in found if each.before]})
        if request.method == "POST" and not faults:
            if request.POST.get("seen") == seen:
                workspace.save(cells, request.user)
                messages.success(request, f"Removed “{title}” from the draft.")
                return redirect(back)
            messages.warning(request, "Someone changed this after you opened the page, so nothing was removed yet.")
    return show(
        request,
        "admin/factors/remove.html",
        f"Remove “{title}”?",
        faults=[fault.described(cells, workspace.names) for fault in faults],
        comparison=comparison(request, found, workspace.names),
        seen=seen,
        back=back,
    )
