"""The job that assesses each report's latest submission again, under today's method."""

import logging

from django.db import transaction
from django.db.models import Exists, OuterRef

from estimation.assessment import METHOD_VERSION
from estimation.core import display
from reporting.accounts import mail
from reporting.accounts.models import Role, User
from reporting.corrections.models import Recheck
from reporting.documents.record import Record
from reporting.documents.verification.recalculation import recalculate
from reporting.jobs import Queue, job
from reporting.submissions import attention
from reporting.submissions.models import Review, Submission, SubmissionQuerySet

BATCH = 100  # Then the job queues itself again, so that other slow jobs get their turn.
CONCERN = "The method has been corrected since, and gives other figures"
UNASSESSED = "It could not be assessed again. The site’s log says why."

logger = logging.getLogger(__name__)


def unchecked() -> SubmissionQuerySet:
    checked = Recheck.objects.filter(submission=OuterRef("pk"), method=METHOD_VERSION)
    return Submission.objects.current().filter(~Exists(checked))


@job("reporting.corrections.tasks.recheck_submissions", Queue.SLOW)
def recheck_submissions() -> None:
    for pk in list(unchecked().order_by("-pk").values_list("pk", flat=True)[:BATCH]):
        recheck(Submission.objects.select_related("report__facility").get(pk=pk))
    if unchecked().exists():
        recheck_submissions.defer()


def recheck(submission: Submission) -> None:
    """Safe to run twice: only the run that stores the result tells anyone of it."""
    try:
        found = _found(submission.record)
    except Exception:  # One record must not keep the others from being checked.
        logger.exception("Submission %s could not be assessed again.", submission.pk)
        found = {"errors": [UNASSESSED]}
    with transaction.atomic():
        stored, is_new = Recheck.objects.get_or_create(submission=submission, method=METHOD_VERSION, defaults=found)
        if is_new and stored.differs:
            _raise_concern(submission)
            _tell_facility(submission)


def _found(record: Record) -> dict[str, object]:
    """What differs among the figures that are reported, at the digits to which they are printed."""
    if record.method == METHOD_VERSION:
        return {}
    again = recalculate(record, display.quantity)
    reported = [
        difference
        for (kind, *codes), difference in again.by_key.items()
        if kind not in ("techniques", "threshold") and (kind != "use" or codes[0] in record.outcome.substances)
    ]
    return {"differences": reported, "errors": [*again.new_errors, *again.refusals]}


def _raise_concern(submission: Submission) -> None:
    review = Review.objects.select_for_update().get(submission=submission)
    if CONCERN not in review.concerns:
        review.concerns, review.attention = [CONCERN, *review.concerns], review.attention + attention.HIGH
        review.save(update_fields=["concerns", "attention"])


def _tell_facility(submission: Submission) -> None:
    report = submission.report
    people = User.objects.filter(
        is_active=True,
        memberships__organisation=report.facility.organisation_id,
        memberships__roles__overlap=[Role.PREPARER, Role.CERTIFIER],
    )
    subject = f"The {report} report for {submission.facility_name} may need amending"
    body = (
        f"{subject}.\n\nNPI Reporter’s method has been corrected since it was signed, and now gives other figures for "
        f"the same answers. What was signed is unchanged.\n\n{mail.absolute(submission.get_absolute_url())}"
    )
    mail.send(subject, body, people.values_list("email", flat=True))
