from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from estimation.core import display
from reporting.reports import removal
from reporting.reports.draft import Draft
from reporting.reports.models import Material
from reporting.ui.forms import revision_of
from reporting.wizard import links
from reporting.wizard.listings import title_of
from reporting.wizard.pages import draft_page, found, way_back


@draft_page
def remove(request: HttpRequest, draft: Draft, part: str, key: str) -> HttpResponse:
    back = way_back(request) or links.page(draft, "tasks")
    if not (row := found(draft.tables.get(part)).get(key)):
        return redirect(back)  # It has gone already, perhaps at the first of a double click.

    title = title_of(row, draft)
    if users := [user for user in draft.estimates if isinstance(row, Material) and row.key in user.materials]:
        names = display.series(f"“{title_of(user, draft)}” at {user.source}" for user in users)
        messages.error(request, f"“{title}” cannot be removed while an estimate draws on it. First change {names}.")
        return redirect(back)
    rows, files = removal.rows_lost(draft, row), removal.evidence_lost(draft, row)
    revision = revision_of([[each.data for each in (row, *rows)], [file.pk for file in files]])
    if request.method == "POST" and request.POST.get("revision", revision) == revision:
        removal.remove(draft, row)
        messages.success(request, f"Removed “{title}”.")
        return redirect(back)
    if request.method == "POST":
        messages.warning(request, "This was changed after you opened the page, so nothing was removed. Check it again.")
    held = display.series([*(f"“{file}”" for file in files), *(f"“{title_of(each, draft)}”" for each in rows)])
    consequence = f"This also removes {held}. It cannot be undone." if held else "This cannot be undone."
    context = {"question": f"Remove “{title}”?", "consequence": consequence, "action": "Remove", "revision": revision}
    return render(request, "ui/confirm.html", {**context, "back": back})
