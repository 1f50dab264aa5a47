from django.http import HttpRequest, HttpResponse

from reporting.reports.draft import Draft
from reporting.reports.steps import Step
from reporting.wizard import links
from reporting.wizard.forms.base.doubts import QuestionsForm
from reporting.wizard.pages import draft_page, edit


@draft_page
def questions(request: HttpRequest, draft: Draft) -> HttpResponse:
    lead = "What is entered can be read in more than one way. Nothing is guessed, so some figures wait for these."
    return edit(
        request,
        QuestionsForm(draft, request.POST or None),
        "row",
        then=links.page(draft, Step.CHECK),
        title="Questions about the figures",
        lead=lead if draft.doubts else "No question is waiting for an answer.",
    )
