from django.utils import timezone
from procrastinate.contrib.django import app

from reporting.jobs import Queue, job, until_next_time
from reporting.overview import reminders, summaries
from reporting.reports.models import OPEN, Report

MOST_IN_A_JOB = 250  # So that a preview or a load does not wait long behind it.


@app.periodic(cron="5 22 * * *")  # In UTC, so it is morning across Australia.
@job("reporting.overview.tasks.send_reminders", Queue.SLOW, give_up=until_next_time)
def send_reminders(timestamp: int) -> None:
    reminders.send_due(timezone.localdate())


@app.periodic(cron="*/5 * * * *")
@job("reporting.overview.tasks.refresh_summaries", Queue.SLOW, give_up=until_next_time, priority=-1)
def refresh_summaries(timestamp: int) -> None:
    """Spare the pages this work. They do not depend on it."""
    summaries.of_drafts(list(Report.objects.filter(state__in=OPEN).values_list("pk", flat=True)), MOST_IN_A_JOB)
