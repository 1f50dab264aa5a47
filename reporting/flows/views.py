"""A draft's pages are drawn from its assessment, and a signed version's from its record alone."""

from collections.abc import Iterable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from estimation.calculation.totals import Total
from estimation.results.breakdown import without_working
from estimation.results.reconciliation import masses_of, reconciliations
from reporting.documents.diagram import diagram_of, recorded_diagram
from reporting.documents.parts.reconciliation import reconciled, recorded_reconciliations
from reporting.reports.draft import Draft
from reporting.submissions.models import Submission
from reporting.wizard.pages import report_page


@require_safe
@report_page
def draft_diagram(request: HttpRequest, draft: Draft) -> HttpResponse:
    assessment = draft.assessment
    choice = _choice(request, assessment.substances.values())
    code = choice["chosen"].code if choice["chosen"] else ""
    accounts = without_working([code] if code else assessment.substances, assessment)
    diagram = diagram_of(assessment.inputs.as_typed, accounts, draft.library, code)
    return _of_draft(request, draft, "diagram", diagram=diagram, **choice)


@require_safe
def signed_diagram(request: HttpRequest, pk: int) -> HttpResponse:
    submission = _submission(request, pk)
    choice = _choice(request, submission.shown_record.totals)
    diagram = recorded_diagram(submission.shown_record, choice["chosen"].code if choice["chosen"] else "")
    return _of_submission(request, submission, "diagram", diagram=diagram, **choice)


@require_safe
@report_page
def draft_reconciliation(request: HttpRequest, draft: Draft) -> HttpResponse:
    assessment = draft.assessment
    every = reconciliations(assessment.substances.values(), masses_of(assessment))
    return _of_draft(request, draft, "reconciliation", every=[reconciled(each, assessment.findings) for each in every])


@require_safe
def signed_reconciliation(request: HttpRequest, pk: int) -> HttpResponse:
    submission = _submission(request, pk)
    return _of_submission(
        request, submission, "reconciliation", every=recorded_reconciliations(submission.shown_record)
    )


def _choice(request: HttpRequest, totals: Iterable[Total]) -> dict[str, Any]:
    """A bookmark may name a substance that is no longer reportable, and then gets the whole site."""
    by_code, asked = {total.code: total for total in totals}, request.GET.get("substance", "")
    return {"totals": by_code.values(), "chosen": by_code.get(asked), "is_unknown": asked and asked not in by_code}


def _submission(request: HttpRequest, pk: int) -> Submission:
    return get_object_or_404(Submission.objects.visible_to(request.user).select_related("report").defer("text"), pk=pk)


def _of_draft(request: HttpRequest, draft: Draft, page: str, **context: Any) -> HttpResponse:
    return render(request, f"flows/{page}.html", {"draft": draft, "report": draft.report, **context})


def _of_submission(request: HttpRequest, submission: Submission, page: str, **context: Any) -> HttpResponse:
    return render(request, f"flows/{page}.html", {"submission": submission, **context})
