"""Who may move a report from one state to the next. Each move writes an event, and tells those who must act."""

from typing import NamedTuple

from django.db import transaction
from django.db.models.signals import post_save
from django.dispatch import receiver

from reporting.accounts.models import Role, User
from reporting.documents.record import Declaration
from reporting.reports import history
from reporting.reports.draft import Draft
from reporting.reports.models import Report, State
from reporting.reports.readiness import Readiness
from reporting.submissions import notices
from reporting.submissions.freezing import freeze
from reporting.submissions.models import Action, Event, Review, Submission

REGULATOR = "regulator"


class Move(NamedTuple):
    state: State
    action: Action
    role: str
    next_state: State


MOVES = [
    Move(State.DRAFT, Action.MARK_READY, Role.PREPARER, State.READY),
    Move(State.RETURNED, Action.MARK_READY, Role.PREPARER, State.READY),
    Move(State.READY, Action.TAKE_BACK, Role.PREPARER, State.DRAFT),
    Move(State.READY, Action.TAKE_BACK, Role.CERTIFIER, State.DRAFT),
    Move(State.READY, Action.CERTIFY, Role.CERTIFIER, State.SUBMITTED),
    Move(State.SUBMITTED, Action.START_REVIEW, REGULATOR, State.IN_REVIEW),
    Move(State.IN_REVIEW, Action.ACCEPT, REGULATOR, State.ACCEPTED),
    Move(State.IN_REVIEW, Action.RETURN, REGULATOR, State.RETURNED),
    Move(State.ACCEPTED, Action.AMEND, Role.PREPARER, State.DRAFT),
    Move(State.ACCEPTED, Action.AMEND, Role.CERTIFIER, State.DRAFT),
]


class Refused(Exception):
    """A move that cannot be made. Its message says why, for the person who tried."""


def open_to(state: str, roles: list[str]) -> dict[Action, State]:
    """The actions that someone with these roles can take, and where each leads."""
    return {move.action: move.next_state for move in MOVES if move.state == state and move.role in roles}


def can_certify(state: str, roles: list[str]) -> bool:
    """A certifier who is also a preparer need not mark the report ready first."""
    return Action.CERTIFY in open_to(open_to(state, roles).get(Action.MARK_READY, state), roles)


# The facility's moves


@transaction.atomic
def mark_ready(report: Report, user: User, note: str = "") -> None:
    _require_no_blockers(_locked(report))
    _move(report, Action.MARK_READY, user, note=note)


@transaction.atomic
def take_back(report: Report, user: User, note: str = "") -> None:
    _move(_locked(report), Action.TAKE_BACK, user, note=note)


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
    if can_certify(_locked(report).state, user.roles_in(report.facility.organisation_id)):
        report.state = State.READY
    _next_state(report, Action.CERTIFY, user)
    submission = freeze(_require_no_blockers(report), declaration)
    report.version = submission.version
    _move(report, Action.CERTIFY, user, submission, f"Version {submission.version}.")
    return submission


@transaction.atomic
def amend(report: Report, user: User, reason: str) -> None:
    _next_state(_locked(report), Action.AMEND, user)
    report.amendment_reason = reason
    _move(report, Action.AMEND, user, report.submissions.latest(), reason)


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
        report.amendment_reason = f"Version {submission.version} was returned by the regulator. {note}".strip()
    _move(report, action, user, submission, note)
    reviews = Review.objects.filter(submission=submission)
    reviews.update(state=report.state)
    reviews.filter(assignee=None).update(assignee=user)


@transaction.atomic
def assign(submission: Submission, assignee: User | None, user: User) -> None:
    report = _locked_if_current(submission)
    if any(submission.jurisdiction not in person.jurisdictions for person in (user, assignee or user)):
        raise Refused("Only a regulator of the facility’s jurisdiction can review it.")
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


def _locked(report: Report) -> Report:
    """The same report, up to date, and held against any other change until the transaction ends."""
    report.refresh_from_db(from_queryset=Report.objects.select_for_update(no_key=True))
    return report


def _locked_if_current(submission: Submission) -> Report:
    if _locked(submission.report).version != submission.version:
        raise Refused("A later version has been submitted. Review that one.")
    return submission.report


def _require_no_blockers(report: Report) -> Readiness:
    readiness = Readiness(Draft(report))
    if readiness.blockers:
        raise Refused("The report has an error, or a warning that is not explained. See its Check step.")
    return readiness


def _next_state(report: Report, action: Action, user: User, submission: Submission | None = None) -> State:
    roles = user.roles_in(report.facility.organisation_id)
    roles += [REGULATOR] if submission and submission.jurisdiction in user.jurisdictions else []
    if next_state := open_to(report.state, roles).get(action):
        return next_state
    if any((move.state, move.action) == (report.state, action) for move in MOVES):
        raise Refused("Your role does not allow that.")
    raise Refused("That cannot be done now, because the report has moved on. Its timeline shows how.")


def _move(report: Report, action: Action, user: User, submission: Submission | None = None, note: str = "") -> None:
    report.state = _next_state(report, action, user, submission)
    report.save(update_fields=["state", "version", "amendment_reason"])
    event = Event.objects.create(report=report, submission=submission, action=action, made_by=str(user), note=note)
    notices.announce(event, by=user)
