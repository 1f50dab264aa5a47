from django.http import HttpRequest, HttpResponse

from reporting.reports.draft import Draft
from reporting.reports.steps import SCREENING, Step
from reporting.wizard.pages import draft_page, finish, show, step_context

# The findings that could change what this page shows.
_DOUBTS = (
    "screening-incomplete",
    "unanswered",
    "quick-check-differs",
    "incomplete",
    "missing-input",
    "assumption-decides-threshold",
    "material-missing",
)


@draft_page
def thresholds(request: HttpRequest, draft: Draft) -> HttpResponse:
    if request.method == "POST":
        return finish(request, draft, Step.THRESHOLDS)
    assessment = draft.assessment
    return show(
        request,
        draft,
        "thresholds",
        categories=assessment.screening.categories,
        totals=assessment.substances.values(),
        outstanding=[
            step for step in SCREENING if step != Step.THRESHOLDS and draft.needs(step) and not draft.has_done(step)
        ],
        findings=[finding for finding in assessment.findings if finding.code in _DOUBTS],
        **step_context(draft, Step.THRESHOLDS),
    )
