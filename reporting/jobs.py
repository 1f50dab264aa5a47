"""What every background job shares: a queue, and being run again if it fails or its worker is killed."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from enum import StrEnum
from typing import Any, ParamSpec

from django.db import connection, transaction
from django.db.models import Exists, OuterRef, Q
from django.db.models.functions import Now
from django.utils import timezone
from procrastinate import BaseRetryStrategy, JobContext, PsycopgConnector, RetryDecision
from procrastinate.contrib.django import app, connector_params
from procrastinate.contrib.django.django_connector import DjangoConnector
from procrastinate.contrib.django.models import ProcrastinateEvent, ProcrastinateJob, ProcrastinatePeriodicDefer
from procrastinate.jobs import Job
from procrastinate.tasks import Task

P = ParamSpec("P")

logger = logging.getLogger(__name__)

TRIES = 4  # For a job that can be given up.
LONGEST_PAUSE = timedelta(minutes=15)
HEARTBEAT = timedelta(seconds=5)
SILENCE = 3 * HEARTBEAT
FORGOTTEN = timedelta(minutes=10)  # A worker that lives may have failed to record a job's end.
_LOCK = "hashtext('npi-reporter job ' || %s)"


class Queue(StrEnum):
    """A worker has a process for each, so none waits for another."""

    DEFAULT = "default"
    MAIL = "mail"
    SLOW = "slow"


class Later(Exception):
    """Asks for another try. The log gets its message, and no traceback."""


def job(
    name: str, queue: Queue, *, give_up: Callable[..., object] | None = None, **options: Any
) -> Callable[[Callable[P, None]], Task[P, None, ...]]:
    """Declare a job, which must be safe to run again.

    A queued job is stored under its `name`, so that must never change, even if the function moves.

    It is tried until it succeeds. If it has `give_up`, that is called in its place, with the same arguments, once it
    has failed or been killed `TRIES` times.
    """

    def run(work: Callable[[], object], context: JobContext, worker: object) -> None:
        this = context.job
        try:
            with _held(this):
                if give_up and this.attempts >= TRIES:
                    logger.error("Job %s, %s, is given up after %s tries.", this.id, this.task_name, this.attempts)
                    give_up(**this.task_kwargs)
                elif not _is_overtaken(this):
                    work()
        except Exception as error:
            said = "Job %s, %s, will be tried again. %s"
            logger.warning(said, this.id, this.task_name, error, exc_info=not isinstance(error, Later))
            raise

    return app.task(name=name, queue=queue, retry=ExponentialBackoff(), task_middleware=[run], **options)


def until_next_time(timestamp: int) -> None:
    """How a periodic job is given up."""


def _is_overtaken(this: Job) -> bool:
    """A delayed worker queues one job for each tick that it missed. Only the latest is run."""
    time = this.task_kwargs.get("timestamp")
    queued = ProcrastinatePeriodicDefer.objects.filter(task_name=this.task_name)
    return bool(time) and queued.filter(defer_timestamp__gt=time).exists()


class ExponentialBackoff(BaseRetryStrategy):
    def get_retry_decision(self, *, exception: BaseException, job: Job) -> RetryDecision:
        return RetryDecision(retry_at=timezone.now() + _pause_after(job.attempts))


def _pause_after(attempts: int) -> timedelta:
    return min(timedelta(seconds=3 ** min(attempts, 10)), LONGEST_PAUSE)


@contextmanager
def _held(this: Job) -> Iterator[None]:
    """A lock shows that the job is alive even when it starves its worker's heartbeat. It goes with the connection."""
    try:
        with connection.cursor() as cursor:
            cursor.execute("SET tcp_keepalives_idle = 30; SET tcp_keepalives_interval = 5")  # Machines vanish too.
            cursor.execute(f"SELECT pg_advisory_lock({_LOCK})", [this.id])
        yield
    finally:
        connection.close()


def _is_held(pk: int) -> bool:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT pg_try_advisory_xact_lock({_LOCK})", [pk])
        (is_free,) = cursor.fetchone()
        return not is_free


@app.periodic(cron="* * * * * */10")
@job("reporting.jobs.retry_abandoned_jobs", Queue.DEFAULT, give_up=until_next_time, priority=9)
@transaction.atomic
def retry_abandoned_jobs(timestamp: int) -> None:
    """The pause grows as it does after a failure, so a job that kills its worker every time lets the others by."""
    is_silent = Q(worker=None) | Q(worker__last_heartbeat__lt=Now() - SILENCE)
    is_recent = Exists(ProcrastinateEvent.objects.filter(job=OuterRef("pk"), at__gt=Now() - FORGOTTEN))
    suspects = ProcrastinateJob.objects.filter(is_silent | ~is_recent, status="doing")
    for suspect in suspects.select_for_update(of=["self"], skip_locked=True):
        if not _is_held(suspect.pk):
            logger.warning("Job %s, %s, lost its worker, and will be tried again.", suspect.pk, suspect.task_name)
            app.job_manager.retry_job_by_id(suspect.pk, timezone.now() + _pause_after(suspect.attempts))


class WorkerConnector(PsycopgConnector):
    """Procrastinate's own would queue a job's mail through this pool, and so outside that job's transaction."""

    def __init__(self) -> None:
        super().__init__(kwargs=connector_params(), min_size=1, max_size=2)

    def get_sync_connector(self) -> DjangoConnector:
        return DjangoConnector()


def work(**options: Any) -> None:
    """Run queued and periodic jobs, one at a time. A job is deleted when it is done."""
    with app.replace_connector(WorkerConnector()):
        app.run_worker(delete_jobs="successful", update_heartbeat_interval=HEARTBEAT.total_seconds(), **options)
