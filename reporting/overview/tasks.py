from django.utils import timezone
from procrastinate import RetryStrategy
from procrastinate.contrib.django import app

from reporting.overview import reminders, summaries
from reporting.reports.models import OPEN, Report
from reporting.submissions.models import Submission

MOST_IN_A_JOB = 250  # So that mail and PDFs do not wait long behind it.


@app.periodic(cron="5 22 * * *")  # In UTC, so it is morning across Australia.
@app.task(retry=RetryStrategy(max_attempts=5, linear_wait=60))
def send_reminders(timestamp: int) -> None:
    reminders.send_due(timezone.localdate())


@app.periodic(cron="*/5 * * * *")
@app.task
def refresh_summaries(timestamp: int) -> None:
    """Spare the pages this work. They do not depend on it."""
    summaries.of_drafts(list(Report.objects.filter(state__in=OPEN).values_list("pk", flat=True)), MOST_IN_A_JOB)
    summaries.catch_up(Submission.objects.current(), MOST_IN_A_JOB)
