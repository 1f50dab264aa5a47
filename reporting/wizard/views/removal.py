from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from estimation.core import display
from reporting.reports.draft import Draft
from reporting.reports.models import DraftRow, Material, Source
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
    if request.method == "POST":
        row.delete()
        if isinstance(row, Source) and row.likely and sum(other.likely == row.likely for other in draft.sources) == 1:
            draft.report.absent_sources.append(row.likely)  # Removing the only one of its kind answers its question.
            draft.report.save(update_fields=["absent_sources"])
        messages.success(request, f"Removed “{title}”.")
        return redirect(back)
    context = {"question": f"Remove “{title}”?", "consequence": _consequence(row, draft), "action": "Remove"}
    return render(request, "ui/confirm.html", {**context, "back": back})


def _consequence(row: DraftRow, draft: Draft) -> str:
    held = [f"“{title_of(part, draft)}”" for part in draft.rows_at(row)] if isinstance(row, Source) else []
    held += [f"“{file}”" for file in draft.evidence if file.source == row]
    return f"This also removes {display.series(held)}. It cannot be undone." if held else "This cannot be undone."
