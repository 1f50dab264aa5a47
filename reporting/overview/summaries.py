"""Summaries that are up to date. One that is missing or stale is worked out when asked for, up to a limit."""

import logging
from collections.abc import Collection

from django.db import DatabaseError

from reporting.overview.models import DraftSummary
from reporting.overview.stamps import stamps_of
from reporting.reports.draft import Draft
from reporting.reports.models import Report
from reporting.reports.readiness import Readiness
from reporting.reports.steps import Step
from reporting.submissions.models import Coverage
from reporting.wizard import progress

logger = logging.getLogger(__name__)

UNFINISHED = ("incomplete", "screening-incomplete", "step-unfinished")


def of_drafts(pks: Collection[int], most: int, *, figures: bool = False) -> dict[int, DraftSummary]:
    """By report. The first `most` that are stale are worked out again, and any others are left out.

    A stamp is taken before its draft is read, so an edit that lands meanwhile leaves the summary stale, not wrong.
    """
    if not pks:
        return {}
    stamps = stamps_of(Report.objects.filter(pk__in=pks))
    stored = DraftSummary.objects.filter(pk__in=pks).defer(*([] if figures else ["coverage", "amounts"]))
    found = {summary.pk: summary for summary in stored if summary.stamp == stamps.get(summary.pk)}
    stale = [pk for pk in pks if pk not in found and pk in stamps][:most]
    for report in Report.objects.filter(pk__in=stale).select_related("facility", "edition") if stale else []:
        found[report.pk] = summary = _summarised(report, stamps[report.pk])
        fields = ["stamp", "step", "errors", "warnings", "is_unfinished", "coverage", "amounts"]
        DraftSummary.objects.bulk_create([summary], update_conflicts=True, unique_fields=["pk"], update_fields=fields)
    return found


def _summarised(report: Report, stamp: str) -> DraftSummary:
    try:
        readiness = Readiness(Draft(report))
        totals = readiness.draft.assessment.substances.values()
        return DraftSummary(
            report=report,
            stamp=stamp,
            step=next((task.step for task in progress.tasks(readiness) if task.is_outstanding), Step.DECLARE),
            errors=len(readiness.errors),
            warnings=len(readiness.blockers) - len(readiness.errors),
            is_unfinished=any(error.code in UNFINISHED for error in readiness.errors),
            coverage=Coverage.of(totals),
            amounts=[(total.code, to, str(kg)) for total in totals for to, kg in total.amounts.items()],
        )
    except DatabaseError:
        raise  # That says nothing about the report, so it must not be remembered.
    except Exception:
        logger.exception("Report %s could not be assessed.", report.pk)
        return DraftSummary(report=report, stamp=stamp)
