"""Making a large draft's PDF, which would hold a web server for too long.

The cache has one entry for each report: the record that was last asked for, and then its PDF.
"""

from typing import NamedTuple

from django.core.cache import cache
from django.db import DatabaseError, transaction

from reporting.documents import pdf
from reporting.documents.record import Record
from reporting.jobs import Queue, job

_KEPT_FOR = 3600  # Seconds.


class Order(NamedTuple):
    fingerprint: str
    record: str = ""  # Until the worker has done with it.
    content: bytes = b""

    @property
    def has_failed(self) -> bool:
        return not self.record and not self.content


def order_pdf(report_id: int, record: Record) -> Order:
    """The PDF of this very record, which is asked for if it has not been. A failure is told once, then forgotten."""
    today = record.made_at.replace(hour=0, minute=0, second=0)
    fingerprint = record.model_copy(update={"made_at": today}).digest
    order = _order(report_id, fingerprint)
    if order is None:
        order = Order(fingerprint, record.canonical())
        with transaction.atomic():
            _keep(report_id, order)
            make_draft_pdf.defer(report_id=report_id, fingerprint=fingerprint)
    elif order.has_failed:
        cache.delete(_key(report_id))
    return order


def fail_draft_pdf(report_id: int, fingerprint: str) -> None:
    _fill(report_id, Order(fingerprint))


# A submission's PDF comes first.
@job("reporting.wizard.tasks.make_draft_pdf", Queue.DEFAULT, give_up=fail_draft_pdf, priority=-1)
def make_draft_pdf(report_id: int, fingerprint: str) -> None:
    if (order := _order(report_id, fingerprint)) and order.record:
        _fill(report_id, Order(fingerprint, content=pdf.render(Record.read(order.record))))


def _fill(report_id: int, order: Order) -> None:
    """Unless the draft has changed and been asked for again."""
    if _order(report_id, order.fingerprint):
        _keep(report_id, order)
    if (kept := _order(report_id, order.fingerprint)) and kept.record:  # Django's cache hides a failed write.
        raise DatabaseError("The draft's PDF was not stored.")


def _order(report_id: int, fingerprint: str) -> Order | None:
    order: Order | None = cache.get(_key(report_id))
    return order if order and order.fingerprint == fingerprint else None


def _keep(report_id: int, order: Order) -> None:
    cache.set(_key(report_id), order, _KEPT_FOR)


def _key(report_id: int) -> str:
    return f"draft-pdf:{report_id}"
