"""Making the frozen copy of a report."""

from collections.abc import Iterator

from estimation.assessment import Assessment
from estimation.codes import MEDIA
from reporting.documents.record import Declaration
from reporting.reports.periods import national_year
from reporting.reports.readiness import Readiness
from reporting.submissions import attention, tasks
from reporting.submissions.models import Amount, Attachment, Review, Submission


def freeze(readiness: Readiness, declaration: Declaration) -> Submission:
    """Store the record and queue its PDF. The queue is in this database, so both happen or neither does."""
    draft, report, record = readiness.draft, readiness.draft.report, readiness.record(declaration)
    submission = report.submissions.create(
        version=record.version,
        submitted_at=record.made_at,
        edition_id=report.edition_id,
        facility_name=report.facility.name,
        facility_details=record.inputs["facility"],
        jurisdiction=report.facility.jurisdiction,
        anzsic=report.facility.anzsic,
        start=report.start,
        end=report.end,
        year=national_year(report.end).number,
        is_below_thresholds=record.is_below_thresholds,
        is_confidential=bool(record.confidentiality_claim),
        text=record.canonical(),
        digest=record.digest,
    )
    Amount.objects.bulk_create(_amounts(submission, draft.assessment))
    Attachment.objects.bulk_create(
        Attachment(submission=submission, file_id=exhibit.digest, name=exhibit.name) for exhibit in record.evidence
    )
    concerns = attention.concerns(record)
    Review.objects.create(
        submission=submission,
        attention=sum(concern.weight for concern in concerns),
        concerns=[concern.text for concern in concerns],
    )
    tasks.make_pdf.defer(submission_id=submission.pk)
    return submission


def _amounts(submission: Submission, assessment: Assessment) -> Iterator[Amount]:
    for substance, total in assessment.substances.items():
        emitted = {medium: kg for medium in MEDIA if (kg := getattr(total, medium)) is not None}
        for to, kg in (emitted | total.transfers).items():
            codes = {int(code) for result in assessment.results[substance] if result.to == to for code in result.codes}
            yield Amount(submission=submission, substance=substance, destination=to, kg=kg, techniques=sorted(codes))
