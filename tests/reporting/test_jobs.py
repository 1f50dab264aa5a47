"""What becomes of a job that fails or loses its worker. `trials` does the same to real processes."""

from contextlib import closing

import pytest
from django.db import connection, transaction
from django.utils import timezone
from procrastinate.contrib.django import app
from procrastinate.contrib.django.models import ProcrastinateJob

from reporting import jobs
from reporting.accounts import mail
from tests.jobs import run_jobs

RELEASED = [
    "accounts.sessions.clear_expired",
    "accounts.tasks.send_mail",
    "accounts.tasks.try_mail_server",
    "impact.tasks.run_preview",
    "inventory.tasks.load_upload",
    "jobs.retry_abandoned_jobs",
    "overview.tasks.refresh_summaries",
    "overview.tasks.send_reminders",
    "submissions.tasks.delete_unused_files",
    "submissions.tasks.make_pdf",
    "uploads.tasks.clear_abandoned_uploads",
    "uploads.tasks.read_logger_file",
    "wizard.tasks.make_draft_pdf",
]


@pytest.fixture
def declare(transactional_db, monkeypatch):
    monkeypatch.setattr(app.periodic_registry, "periodic_tasks", {})
    yield lambda work, **options: jobs.job("test", jobs.Queue.SLOW, **options)(work)
    del app.tasks["test"]


def sql(statement, *values):
    with connection.cursor() as cursor:
        cursor.execute(statement, values or None)


def test_a_job_that_an_earlier_release_queued_is_still_known():
    app.perform_import_paths()
    assert {f"reporting.{name}" for name in RELEASED} <= set(app.tasks)


def test_a_job_that_keeps_failing_is_given_up_and_its_mail_goes_with_its_transaction(declare, settings, mailoutbox):
    settings.SENDS_MAIL, seen = True, []

    @transaction.atomic
    def work(n):
        seen.append(n)
        mail.send("Undone", "Text", ["a@example.com"])
        raise OSError

    declare(work, give_up=lambda n: seen.append(-n)).defer(n=1)
    for _ in range(jobs.TRIES + 1):
        run_jobs()
    assert seen == [1] * jobs.TRIES + [-1]
    assert not mailoutbox
    assert not ProcrastinateJob.objects.exists()


def test_a_periodic_job_that_is_queued_again_late_is_not_done_again(declare):
    def tick(timestamp):
        seen.append(timestamp)

    seen, task = [], declare(tick)
    for times in ([10], [20, 10]):
        for time in times:
            args = f'{{"timestamp": {time}}}'
            sql(
                "SELECT procrastinate_defer_periodic_job_v2('slow', NULL, NULL, %s, 0, '', %s, %s)",
                task.name,
                time,
                args,
            )
        run_jobs()
    assert seen == [10, 20]


def test_a_job_is_taken_from_a_silent_worker_only_when_nothing_holds_it(declare):
    def status_after_a_look():
        jobs.retry_abandoned_jobs(0)
        return ProcrastinateJob.objects.get().status

    def try_the_lock():
        with closing(connection.copy()) as other, other.cursor() as cursor:
            cursor.execute(f"SELECT pg_try_advisory_lock({jobs._LOCK})", [pk])
            free.append(cursor.fetchone()[0])

    free, task = [], declare(try_the_lock)
    pk = task.defer()
    run_jobs()
    assert free == [False]

    pk = task.defer()
    sql("INSERT INTO procrastinate_workers DEFAULT VALUES")
    sql("UPDATE procrastinate_jobs SET status = 'doing', attempts = 99")
    sql("UPDATE procrastinate_jobs SET worker_id = (SELECT max(id) FROM procrastinate_workers)")
    assert status_after_a_look() == "doing"
    sql("UPDATE procrastinate_workers SET last_heartbeat = now() - %s", 2 * jobs.SILENCE)
    with closing(connection.copy()) as other, other.cursor() as cursor:
        cursor.execute(f"SELECT pg_advisory_lock({jobs._LOCK})", [pk])
        assert status_after_a_look() == "doing"
        cursor.execute("SELECT pg_advisory_unlock_all()")
    assert status_after_a_look() == "todo"
    pause = ProcrastinateJob.objects.get().scheduled_at - timezone.now()
    assert jobs.LONGEST_PAUSE / 2 < pause < jobs.LONGEST_PAUSE
