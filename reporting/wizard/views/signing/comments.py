"""A regulator's comments on a returned report. They also appear on their substance's or source's own page."""

from django.http import HttpRequest, HttpResponse

from reporting.reports.draft import Draft
from reporting.wizard import links
from reporting.wizard.forms.reasons import AnswerForm
from reporting.wizard.pages import draft_page, edit, found, show


@draft_page
def comments(request: HttpRequest, draft: Draft) -> HttpResponse:
    return show(request, draft, "comments")


@draft_page
def answer(request: HttpRequest, draft: Draft, comment: int) -> HttpResponse:
    row = found(next((row for row in draft.comments if row.pk == comment), None))
    form = AnswerForm(draft, request.POST or None, row, str(request.user))
    caption = f"The regulator’s comment on {row.about}"
    return edit(
        request, form, "row", then=links.page(draft, "comments"), caption=caption, title="Your answer", lead=row.text
    )
