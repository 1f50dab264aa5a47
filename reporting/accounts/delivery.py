"""How mail is faring: what the worker last heard from the mail server, kept where every process can read it."""

import hashlib
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.core.cache import cache
from django.db.models import Min, QuerySet
from django.utils import timezone
from procrastinate.contrib.django.models import ProcrastinateJob

from reporting.jobs import Queue

PATIENCE = timedelta(days=7)  # With trouble that is one message's own. An invitation lasts no longer.
USUAL_WAIT = timedelta(minutes=5)
UNTRIED = "The worker has not tried to send it. Check that a worker is running."
_SERVER = "mail-trouble"


@dataclass(frozen=True)
class Trouble:
    reason: str
    concerns_all: bool = False
    is_final: bool = False


@dataclass(frozen=True)
class Backlog:
    count: int
    since: datetime
    reasons: list[tuple[str, int]]


def note(address: str, trouble: Trouble | None) -> None:
    """Record how a try ended. Once the server answers again, all that has waited for it is due."""
    if trouble and trouble.concerns_all:
        cache.set(_SERVER, trouble, None)
        return
    if trouble:
        cache.set(_key(address), trouble, PATIENCE.total_seconds())
    else:
        cache.delete(_key(address))
    if cache.delete(_SERVER):
        paused().update(scheduled_at=None)


def server_trouble() -> Trouble | None:
    trouble: Trouble | None = cache.get(_SERVER)
    return trouble if trouble and waiting().exists() else None


def is_failing() -> bool:
    """Whether no mail is getting through, for want of the server or of a worker."""
    return bool(server_trouble()) or _waiting_for(USUAL_WAIT).filter(attempts=0).exists()


def undelivered(addresses: Collection[str]) -> set[str]:
    """Those of these addresses whose mail has been refused, or is held up."""
    if not addresses:
        return set()
    own = cache.get_many(map(_key, addresses))
    held_up = waiting() if is_failing() else waiting().filter(attempts__gt=0)
    delayed = set(held_up.filter(args__to__in=list(addresses)).values_list("args__to", flat=True))
    return {address for address in addresses if address in delayed or _key(address) in own}


def backlog() -> Backlog | None:
    """What is waiting and why, unless it is only on its way."""
    dated = waiting().annotate(queued_at=Min("procrastinateevent__at"))
    messages = list(dated.values_list("args__to", "attempts", "queued_at"))
    if not (messages and (any(attempts for _, attempts, _ in messages) or is_failing())):
        return None
    server = server_trouble()
    own = {} if server else cache.get_many({_key(address) for address, _, _ in messages})
    reasons = Counter((server or own.get(_key(address)) or Trouble(UNTRIED)).reason for address, _, _ in messages)
    return Backlog(len(messages), min(at for _, _, at in messages), reasons.most_common(5))


def has_waited_too_long(job: int) -> bool:
    return _waiting_for(PATIENCE).filter(pk=job).exists()


def waiting() -> QuerySet[ProcrastinateJob]:
    jobs: QuerySet[ProcrastinateJob] = ProcrastinateJob.objects.filter(queue_name=Queue.MAIL)
    return jobs.filter(status__in=["todo", "doing"])


def paused() -> QuerySet[ProcrastinateJob]:
    return waiting().filter(status="todo", scheduled_at__gt=timezone.now())


def _waiting_for(time: timedelta) -> QuerySet[ProcrastinateJob]:
    """A job's first event is its being queued."""
    return waiting().filter(procrastinateevent__at__lt=timezone.now() - time)


def _key(address: str) -> str:
    return f"mail-trouble:{hashlib.sha256(address.lower().encode()).hexdigest()}"
