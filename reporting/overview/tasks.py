from collections.abc import Collection

from django.utils import timezone
from procrastinate.contrib.django import app
from procrastinate.contrib.django.models import ProcrastinateJob

from reporting.jobs import Queue, job, until_next_time
from reporting.overview import reminders, summaries
from reporting.overview.models import DraftSummary
from reporting.reports.models import OPEN, Report

MOST_IN_A_JOB = 250  # So that a preview or a load does not wait long behind it.


@app.periodic(cron="5 22 * * *")  # In UTC, so it is morning across Australia.
@job("reporting.overview.tasks.send_reminders", Queue.SLOW, give_up=until_next_time)
def send_reminders(timestamp: int) -> None:
    reminders.send_due(timezone.localdate())


@app.periodic(cron="*/5 * * * *")
@job("reporting.overview.tasks.refresh_summaries", Queue.SLOW, give_up=until_next_time, priority=-1)
def refresh_summaries(timestamp: int) -> None:
    """Ahead of any page that will want them."""
    summaries.of_drafts(list(Report.objects.filter(state__in=OPEN).values_list("pk", flat=True)), MOST_IN_A_JOB)


def _leave_to_refresh(pks: list[int]) -> None:
    """`refresh_summaries` comes to them in its turn."""


@job("reporting.overview.tasks.renew_summaries", Queue.SLOW, give_up=_leave_to_refresh, priority=1)
def renew_summaries(pks: list[int]) -> None:
    summaries.of_drafts(pks, len(pks))


def summaries_for_page(pks: Collection[int], assess: int, *, figures: bool = False) -> dict[int, DraftSummary]:
    """Those that are up to date, once so many drafts are assessed. The worker is asked for the rest."""
    found = summaries.of_drafts(pks, assess, figures=figures)
    if stale := sorted(pk for pk in pks if pk not in found)[:MOST_IN_A_JOB]:
        queued = ProcrastinateJob.objects.filter(task_name=renew_summaries.name, status__in=["todo", "doing"])
        if not queued.filter(args__contains={"pks": stale}).exists():
            renew_summaries.defer(pks=stale)
    return found
