"""Making the frozen copy of a report."""

from reporting.documents.national import amounts_of
from reporting.documents.record import Declaration
from reporting.inventory.peers import usual_substances
from reporting.reports.periods import national_year
from reporting.reports.readiness import Readiness
from reporting.submissions import attention, tasks
from reporting.submissions.counting import recount
from reporting.submissions.models import Amount, Attachment, Coverage, Review, Submission
from reporting.submissions.restoring import wizard_answers


def freeze(readiness: Readiness, declaration: Declaration) -> Submission:
    """Store the record and queue its PDF. The queue is in this database, so both happen or neither does."""
    report, record = readiness.draft.report, readiness.record(declaration)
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
        coverage=Coverage.of(record.totals),
        wizard_answers=wizard_answers(report),
        text=record.canonical(),
        digest=record.digest,
    )
    Amount.objects.bulk_create(
        Amount(submission=submission, substance=code, destination=to, kg=kg, techniques=techniques)
        for code, to, kg, techniques in amounts_of(record)
    )
    Attachment.objects.bulk_create(
        Attachment(submission=submission, file_id=exhibit.digest, name=exhibit.name) for exhibit in record.evidence
    )
    tasks.make_pdf.defer(submission_id=submission.pk)
    usual = usual_substances(submission.anzsic, leaving_out=submission.facility_name)
    open_review(submission, attention.concerns(record, readiness.draft.library, usual))
    return submission


def open_review(submission: Submission, concerns: list[attention.Concern]) -> Review:
    """Put a submission on the regulators' queue, board and totals, in place of any earlier version."""
    review = Review.objects.create(
        submission=submission,
        attention=sum(concern.weight for concern in concerns),
        concerns=[concern.text for concern in concerns],
        edition_id=submission.edition_id,
        jurisdiction=submission.jurisdiction,
        anzsic=submission.anzsic,
        year=submission.year,
        is_below_thresholds=submission.is_below_thresholds,
    )
    recount(submission.report)
    return review
