"""Mail before a due date. It holds no figures, only links."""

from collections import defaultdict
from datetime import date

from django.conf import settings
from django.db import transaction
from django.template.loader import render_to_string
from django.urls import reverse

from reporting.accounts import mail
from reporting.accounts.models import Membership, Role, User
from reporting.documents import words
from reporting.facilities.models import Facility
from reporting.overview.models import Reminder
from reporting.overview.schedule import ListedFacility, ScheduledPeriod, current_on, sites_of

DAYS_BEFORE = (60, 30, 7)


def send_due(today: date) -> None:
    """Safe to run again, or twice at once."""
    if not settings.SENDS_MAIL:
        return
    nearing: defaultdict[int, list[ScheduledPeriod]] = defaultdict(list)
    for site in sites_of(ListedFacility.all_of(Facility.objects.all()), today, current_on(today)):
        nearing[site.facility.organisation_id] += [p for p in site.periods if p.is_owed and _days_before(p)]

    theirs: defaultdict[int, list[ScheduledPeriod]] = defaultdict(list)
    members = Membership.objects.filter(roles__overlap=[Role.PREPARER, Role.CERTIFIER], user__is_active=True)
    for user, organisation in members.values_list("user", "organisation"):
        theirs[user] += nearing[organisation]
    for user, periods in theirs.items():
        if periods:
            _remind(user, periods, today)


def _days_before(period: ScheduledPeriod) -> int:
    """The latest reminder that has fallen due, or 0. One that was missed is passed over once the next is due."""
    days_left = (period.due - period.today).days
    return min((days for days in DAYS_BEFORE if 0 <= days_left <= days), default=0)


@transaction.atomic
def _remind(pk: int, periods: list[ScheduledPeriod], today: date) -> None:
    """The mail is queued in this database, so it and its record are kept together or not at all."""
    user = User.objects.select_for_update(no_key=True).get(pk=pk)  # A second worker waits here.
    sent = set(Reminder.objects.filter(user=user, due__gte=today).values_list("facility", "due", "days_before"))
    unsent = [p for p in periods if (p.facility.pk, p.due, _days_before(p)) not in sent]
    if not unsent:
        return
    reminders = [Reminder(user=user, facility_id=p.facility.pk, due=p.due, days_before=_days_before(p)) for p in unsent]
    Reminder.objects.bulk_create(reminders, ignore_conflicts=True)  # Two part years can share a due date.
    unsent.sort(key=lambda period: (period.due, period.facility.name))
    mail.send(_subject(unsent), _body(unsent), [user.email])


def _subject(periods: list[ScheduledPeriod]) -> str:
    first, day = periods[0], words.day(periods[0].due)
    if len(periods) == 1:
        return f"The {first.report} NPI report for {first.facility} is due by {day}"
    return f"{len(periods)} NPI reports are due{' ' if periods[-1].due == first.due else ', the first '}by {day}"


def _body(periods: list[ScheduledPeriod]) -> str:
    def link(period: ScheduledPeriod) -> str:
        """Not to the page that starts a year, which a certifier cannot open."""
        return period.report.get_absolute_url() if period.pk else reverse("overview:site", args=[period.facility.pk])

    entries = [{"period": period, "link": mail.absolute(link(period))} for period in periods]
    return render_to_string("overview/reminder.txt", {"entries": entries, "schedule": DAYS_BEFORE})
