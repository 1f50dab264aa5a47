"""Mail about a move, to those who must act next. It holds no figures, only a link."""

from django.db.models import Q, QuerySet
from django.urls import reverse

from reporting.accounts import mail
from reporting.accounts.models import Role, User
from reporting.submissions.models import Action, Event, Review

_NEWS = {
    Action.MARK_READY: "is ready for you to certify",
    Action.TAKE_BACK: "is a draft again",
    Action.CERTIFY: "is submitted for review",
    Action.ASSIGN: "is assigned to you",
    Action.ACCEPT: "is accepted",
    Action.RETURN: "is returned for correction",
    Action.AMEND: "is open for amendment",
    Action.CANCEL_AMENDMENT: "is no longer being amended",
    Action.WITHDRAW: "has a withdrawn version",
    Action.ASK_TO_VOID: "is asked to be voided",
    Action.DECLINE_TO_VOID: "will not be voided",
    Action.VOID: "is void",
}
_ROLES = {
    Action.MARK_READY: [Role.CERTIFIER],
    Action.TAKE_BACK: [Role.PREPARER, Role.CERTIFIER],
    Action.ACCEPT: [Role.PREPARER, Role.CERTIFIER],
    Action.RETURN: [Role.PREPARER, Role.CERTIFIER],
    Action.AMEND: [Role.PREPARER],
    Action.CANCEL_AMENDMENT: [Role.PREPARER, Role.CERTIFIER],
    Action.DECLINE_TO_VOID: [Role.PREPARER, Role.CERTIFIER],
    Action.VOID: [Role.PREPARER, Role.CERTIFIER],
}


def announce(event: Event, by: User) -> None:
    if not (news := _NEWS.get(Action(event.action))):
        return
    report, submission = event.report, event.submission
    if event.action in _ROLES or submission is None:
        member = Q(memberships__organisation=report.facility.organisation_id)
        people = User.objects.filter(member & Q(memberships__roles__overlap=_ROLES[Action(event.action)]))
        name, path = report.facility.name, report.get_absolute_url()
    else:
        people, name, path = (
            _regulators(event),
            submission.facility_name,
            reverse("review:submission", args=[submission.pk]),
        )
    subject = f"The {report} report for {name} {news}"
    body = "\n\n".join(filter(None, [f"{subject}.", f"{event} by {by}. {event.note}".strip(), mail.absolute(path)]))
    mail.send(subject, body, people.filter(is_active=True).exclude(pk=by.pk).values_list("email", flat=True))


def _regulators(event: Event) -> QuerySet[User]:
    """The assignee if that is the news, and otherwise every regulator of the jurisdiction."""
    assert event.submission is not None
    regulators = User.objects.filter(jurisdictions__contains=[event.submission.jurisdiction])
    assignee = Review.objects.filter(submission=event.submission).values("assignee")
    return regulators.filter(pk__in=assignee) if event.action == Action.ASSIGN else regulators
