from collections.abc import Iterator

from django.db import transaction

from estimation.assessment import Assessment
from estimation.codes import MEDIA
from reporting.documents.record import Declaration
from reporting.reports.draft import Draft
from reporting.reports.models import Report
from reporting.reports.readiness import Readiness
from reporting.submissions import tasks
from reporting.submissions.models import Amount, Submission


class NotReady(Exception):
    """The report has an error or an unexplained warning, or was submitted already."""


@transaction.atomic
def submit(report: Report, declaration: Declaration) -> Submission:
    """Freeze a copy and queue its PDF. The queue is in this database, so both happen or neither does."""
    report = Report.objects.select_related("facility").select_for_update().get(pk=report.pk)
    readiness = Readiness(Draft(report))
    if not report.is_draft or readiness.blockers:
        raise NotReady

    record = readiness.record(declaration, version=report.submissions.count() + 1)
    submission = report.submissions.create(
        version=record.version,
        submitted_at=record.made_at,
        is_below_thresholds=record.is_below_thresholds,
        text=record.canonical(),
        digest=record.digest,
    )
    Amount.objects.bulk_create(_amounts(submission, readiness.draft.assessment))
    report.state = Report.State.SUBMITTED
    report.save(update_fields=["state"])
    tasks.make_pdf.defer(submission_id=submission.pk)
    return submission


def _amounts(submission: Submission, assessment: Assessment) -> Iterator[Amount]:
    for substance, total in assessment.substances.items():
        emitted = {medium: kg for medium in MEDIA if (kg := getattr(total, medium)) is not None}
        for to, kg in (emitted | total.transfers).items():
            codes = {int(code) for result in assessment.results[substance] if result.to == to for code in result.codes}
            yield Amount(submission=submission, substance=substance, destination=to, kg=kg, techniques=sorted(codes))
