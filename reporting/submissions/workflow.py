"""Making the moves of `moves.MOVES`. Each writes an event, and tells those who must act."""

from collections.abc import Collection

from django.db import transaction
from django.db.models.signals import post_save
from django.dispatch import receiver

from estimation.core.problems import Refusal
from reporting.accounts.models import Role, User
from reporting.documents.record import Declaration
from reporting.reports import history
from reporting.reports.draft import Draft
from reporting.reports.models import ANNULLED, Report, State
from reporting.reports.readiness import Readiness
from reporting.submissions import notices
from reporting.submissions.counting import recount
from reporting.submissions.freezing import freeze
from reporting.submissions.models import Action, Contributor, Event, Review, ReviewQuerySet, Submission
from reporting.submissions.moves import REGULATOR, roles_for
from reporting.submissions.moves import open_to as open_to
from reporting.submissions.restoring import restore

MOVED_ON = "That cannot be done now, because the report has moved on. Its timeline shows how."
OWN_WORK = "You prepared or signed this report, so another regulator must decide it."


class Refused(Exception):
    """A move that cannot be made. Its message says why, for the person who tried."""


def actions_on(submission: Submission, roles: Collection[str]) -> dict[Action, State]:
    """What someone with these roles can do now, and where each leads. A version that does not count has none."""
    reviews = _reviews(submission.report).in_force()
    return open_to(submission.report.state, roles, reviews) if reviews and reviews[-1].pk == submission.pk else {}


def is_own_work(submission: Submission, user: User) -> bool:
    return Contributor.objects.filter(report=submission.report_id, user=user).exists()


def can_certify(state: str, roles: list[str]) -> bool:
    """A certifier who is also a preparer need not mark the report ready first."""
    return Action.CERTIFY in open_to(open_to(state, roles).get(Action.MARK_READY, state), roles)


# The facility's moves


@transaction.atomic
def mark_ready(report: Report, user: User, note: str = "") -> None:
    _require_no_blockers(lock(report))
    _move(report, Action.MARK_READY, user, note=note)
    _note_contributor(report, user)


@transaction.atomic
def take_back(report: Report, user: User, note: str = "") -> None:
    _move(lock(report), Action.TAKE_BACK, user, note=note)


@receiver(history.edited)
def _note_contributor(report: Report, made_by: object, **_: object) -> None:
    if isinstance(made_by, User):
        Contributor.objects.bulk_create([Contributor(report=report, user=made_by)], ignore_conflicts=True)


@receiver(history.edited)
def _take_back_if_edited(report: Report, made_by: object, **_: object) -> None:
    """What was marked ready is no longer what is there."""
    if report.state == State.READY:
        report.state = State.DRAFT
        report.save(update_fields=["state"])
        note = "It was changed after it was marked ready."
        report.events.create(action=Action.TAKE_BACK, made_by=str(made_by), note=note)


@transaction.atomic
def certify(report: Report, user: User, declaration: Declaration) -> Submission:
    """Sign and submit."""
    if can_certify(lock(report).state, user.roles_in(report.facility.organisation_id)):
        report.state = State.READY
    _next_state(report, Action.CERTIFY, user)
    readiness = _require_no_blockers(report)
    for asked in _reviews(report).filter(is_void_asked=True):
        note = "A new version was signed."
        report.events.create(submission_id=asked.pk, action=Action.DROP_REQUEST, made_by=str(user), note=note)
    submission = freeze(readiness, declaration)
    report.version = submission.version
    _move(report, Action.CERTIFY, user, submission, f"Version {submission.version}.")
    _note_contributor(report, user)
    return submission


def amend(report: Report, user: User, reason: str) -> None:
    remedy(report.submissions.latest(), Action.AMEND, user, reason)


# The remedies for a mistake. None alters or deletes what was signed.


@transaction.atomic
def remedy(submission: Submission, action: Action, user: User, reason: str) -> None:
    """Amend, cancel an amendment, withdraw or void; or ask to void, and drop or decline that request."""
    report, reviews = lock(submission.report), _reviews(submission.report)
    last = report.events.values_list("submission", "action", "made_by", "note").first()
    if last == (submission.pk, action, str(user), reason):
        return  # A double click.
    _require_counted(submission)
    next_state = _next_state(report, action, user, submission)
    match action:
        case Action.AMEND:
            report.amendment_reason = reason
        case Action.CANCEL_AMENDMENT:
            _put_back_accepted(report, user, reason)
        case Action.WITHDRAW:
            reviews.filter(pk=submission.pk).update(state=State.WITHDRAWN)
        case Action.VOID:
            reviews.exclude(state__in=ANNULLED).update(state=State.VOID)
        case Action.ASK_TO_VOID | Action.DROP_REQUEST | Action.DECLINE_TO_VOID:
            reviews.filter(pk=submission.pk).update(is_void_asked=action == Action.ASK_TO_VOID)
    _record(report, next_state, action, user, submission, reason)
    if action in (Action.CANCEL_AMENDMENT, Action.WITHDRAW, Action.VOID):
        recount(report)


def _put_back_accepted(report: Report, user: User, reason: str) -> None:
    """Any version of the amendment that was returned is withdrawn with it. A request to void the report stands."""
    accepted = report.submissions.filter(review__state=State.ACCEPTED).latest("version")
    report.state, report.amendment_reason = State.DRAFT, ""
    try:
        with history.recording(Draft(report), user):
            restore(accepted, report)
    except Refusal as refusal:
        raise Refused(f"The accepted answers can no longer be read, so nothing was changed. {refusal}") from refusal
    for review in _reviews(report).filter(submission__version__gt=accepted.version).in_force():
        _reviews(report).filter(pk=review.pk).update(state=State.WITHDRAWN)
        _reviews(report).filter(pk=accepted.pk).update(is_void_asked=review.is_void_asked)
        report.events.create(submission_id=review.pk, action=Action.WITHDRAW, made_by=str(user), note=reason)


@transaction.atomic
def reuse(submission: Submission, report: Report, user: User) -> Report:
    """Save a new report, with the answers of a version that was withdrawn or voided."""
    report.save()
    with history.recording(Draft(report), user):
        restore(submission, report)
    for contributor in submission.report.contributors.select_related("user"):
        _note_contributor(report, contributor.user)
    note = f"Those of version {submission.version} of the {submission.report} report for {submission.facility_name}."
    report.events.create(action=Action.REUSE, made_by=str(user), note=note)
    return report


# The regulator's moves


@transaction.atomic
def review(submission: Submission, action: Action, user: User, note: str = "") -> None:
    """Start the review of a submission, accept it or return it. A decision starts the review if no one has."""
    report = _locked_if_current(submission)
    if action != Action.START_REVIEW and report.state == State.SUBMITTED:
        review(submission, Action.START_REVIEW, user)
    if action == Action.RETURN:
        if not (report.comments.filter(version=submission.version).update(is_sent=True) or note):
            raise Refused("Say why it is returned, in a note or in a comment on a substance or a source.")
        returned = f"Version {submission.version} was returned by the regulator. {note}"
        report.amendment_reason = f"{submission.record.amendment_reason}\n{returned}".strip()
    _move(report, action, user, submission, note)
    reviews = Review.objects.filter(submission=submission)
    reviews.update(state=report.state)
    reviews.filter(assignee=None).update(assignee=user)


@transaction.atomic
def assign(submission: Submission, assignee: User | None, user: User) -> None:
    report = _locked_if_current(submission)
    if any(submission.jurisdiction not in person.jurisdictions for person in (user, assignee or user)):
        raise Refused("Only a regulator of the facility’s jurisdiction can review it.")
    if assignee and is_own_work(submission, assignee):
        raise Refused(f"{assignee} prepared or signed it, so another regulator must review it.")
    if Review.objects.filter(submission=submission).exclude(assignee=assignee).update(assignee=assignee):
        event = report.events.create(
            submission=submission, action=Action.ASSIGN, made_by=str(user), note=f"To {assignee or 'no one'}."
        )
        notices.announce(event, by=user)


@receiver(post_save, sender=User)
def _release_reviews(instance: User, created: bool, update_fields: frozenset[str] | None, **_: object) -> None:
    """What someone can no longer open goes back to the queue."""
    if not created and (update_fields is None or update_fields & {"is_active", "jurisdictions"}):
        kept = instance.jurisdictions if instance.is_active else []
        Review.objects.undecided().filter(assignee=instance).exclude(jurisdiction__in=kept).update(assignee=None)


# What every move shares


def lock(report: Report) -> Report:
    """The same report, up to date, and held with its facility against any other change until the transaction ends."""
    report.refresh_from_db(from_queryset=Report.with_annulled.locking(report.pk))
    return report


def _reviews(report: Report) -> ReviewQuerySet:
    return Review.objects.filter(submission__report=report)


def _locked_if_current(submission: Submission) -> Report:
    lock(submission.report)
    _require_counted(submission)
    return submission.report


def _require_counted(submission: Submission) -> None:
    review = Review.objects.get(submission=submission)
    if review.is_annulled:
        raise Refused(f"This version is already {review.state}.")
    if not review.is_latest:
        raise Refused("A later version has been submitted. Open that one.")


def _require_no_blockers(report: Report) -> Readiness:
    readiness = Readiness(Draft(report))
    if readiness.blockers:
        raise Refused("The report has an error, or a warning that is not explained. See its Check step.")
    return readiness


def _next_state(report: Report, action: Action, user: User, submission: Submission | None = None) -> State:
    roles = user.roles_in(report.facility.organisation_id)
    if submission and submission.jurisdiction in user.jurisdictions and REGULATOR in roles_for(action):
        if is_own_work(submission, user):
            raise Refused(OWN_WORK)
        roles = [REGULATOR]
    reviews = _reviews(report).in_force()
    if next_state := open_to(report.state, roles, reviews).get(action):
        return next_state
    is_open_to_others = action in open_to(report.state, [*Role, REGULATOR], reviews)
    raise Refused("Your role does not allow that." if is_open_to_others else MOVED_ON)


def _move(report: Report, action: Action, user: User, submission: Submission | None = None, note: str = "") -> None:
    _record(report, _next_state(report, action, user, submission), action, user, submission, note)


def _record(report: Report, state: State, action: Action, user: User, submission: Submission | None, note: str) -> None:
    report.state = state
    report.save(update_fields=["state", "version", "amendment_reason"])
    event = Event.objects.create(report=report, submission=submission, action=action, made_by=str(user), note=note)
    notices.announce(event, by=user)
