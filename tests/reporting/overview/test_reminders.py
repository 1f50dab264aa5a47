from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from threading import Barrier

import pytest
from django.db import connection

from reporting.accounts import mail
from reporting.accounts.models import Membership, Organisation, User
from reporting.overview import reminders, tasks
from reporting.overview.models import Reminder
from reporting.reports.models import Report
from tests import reports
from tests.jobs import run_jobs

DUE = date(2025, 9, 30)


@pytest.fixture
def sent(monkeypatch, settings):
    """Each mail's address, subject and body."""
    settings.SENDS_MAIL, mails = True, []
    monkeypatch.setattr(mail, "send", lambda subject, body, to: mails.append((*to, subject, body)))
    return mails


def days_mailed(sent, days_left):
    """Run on each of these days before the due date, and give the day of each mail."""
    mailed = []
    for days in days_left:
        before = len(sent)
        reminders.send_due(DUE - timedelta(days))
        mailed += [days] * (len(sent) - before)
    return mailed


def test_three_reminders_come_once_each(user, add_site, sent):
    add_site("Smith & Co", {2024: "draft"})
    assert days_mailed(sent, [*range(65, 6, -1), *range(7, -3, -1)]) == [60, 30, 7]
    _, subject, body = sent[0]
    assert subject == "The 2024–25 NPI report for Smith & Co is due by 30 September 2025"
    assert f"Smith & Co, 2024–25: draft\n{mail.absolute(Report.objects.get().get_absolute_url())}\n" in body


@pytest.mark.parametrize(("runs", "mailed"), [([20, 19, 7], [20, 7]), ([0, 0], [0]), ([-1], [])])
def test_a_worker_that_was_off_sends_only_the_latest_and_none_once_overdue(user, add_site, sent, runs, mailed):
    add_site()
    assert days_mailed(sent, runs) == mailed


def test_starting_the_year_does_not_repeat_a_reminder_and_submitting_ends_them(user, add_site, sent, edition):
    facility = add_site()
    assert days_mailed(sent, [60]) == [60]
    assert "Works, 2024–25: not started" in sent[0][2]
    facility.reports.create(edition=edition, start=date(2024, 7, 1), end=date(2025, 6, 30))
    assert days_mailed(sent, [59, 30]) == [30]
    Report.objects.update(version=1, state="returned")
    assert days_mailed(sent, [7]) == []


def test_a_time_after_closing_has_no_reminder(user, add_site, sent):
    add_site(years={2023: "accepted"}, closed_on=date(2024, 6, 30))
    add_site(years={2024: "draft"}, closed_on=date(2024, 6, 30))
    assert days_mailed(sent, [60, 30, 7]) == []


def test_each_preparer_and_certifier_gets_one_mail_of_their_own_sites(user, organisation, add_site, sent):
    other = Organisation.objects.create(name="A client")
    Membership.objects.create(user=user, organisation=other, roles=["preparer"])
    certifier = reports.member(other, "certifier")
    reports.member(organisation, "manager")
    User.objects.filter(pk=reports.member(organisation, "preparer").pk).update(is_active=False)
    add_site("Own", {2024: "ready"})
    add_site("Sold", {2023: "accepted"}, closed_on=date(2025, 5, 31))
    add_site("Theirs", organisation=other)

    reminders.send_due(date(2025, 8, 1))
    assert sorted(subject for _, subject, _ in sent) == [
        "3 NPI reports are due, the first by 31 August 2025",
        "The 2024–25 NPI report for Theirs is due by 30 September 2025",
    ]
    assert {to: "Own" in body for to, _, body in sent} == {user.email: True, certifier.email: False}


def test_with_no_mail_server_none_is_recorded(user, add_site, sent, settings):
    add_site()
    settings.SENDS_MAIL = False
    assert days_mailed(sent, [60]) == []
    assert not Reminder.objects.exists()
    settings.SENDS_MAIL = True
    assert days_mailed(sent, [59]) == [59]


def test_a_reminder_that_could_not_be_queued_is_sent_by_the_retry(user, add_site, sent, monkeypatch):
    add_site()
    with monkeypatch.context() as patch:
        patch.setattr(mail, "send", lambda *_: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            days_mailed(sent, [60])
    assert days_mailed(sent, [60, 60]) == [60]


@pytest.mark.django_db(transaction=True)
def test_workers_that_run_at_once_send_one_mail(user, add_site, settings, mailoutbox, monkeypatch):
    settings.SENDS_MAIL = True
    add_site()
    together, remind = Barrier(3, timeout=20), reminders._remind

    def work(_):
        try:
            tasks.send_reminders(timestamp=0)
        finally:
            connection.close()

    with monkeypatch.context() as patch, ThreadPoolExecutor(3) as threads:
        patch.setattr(reminders, "_remind", lambda *args: (together.wait(), remind(*args)))
        list(threads.map(work, range(3)))
    tasks.send_reminders.defer(timestamp=0)
    run_jobs()
    assert [message.to for message in mailoutbox] == [[user.email]]
