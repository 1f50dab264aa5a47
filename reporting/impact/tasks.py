"""The job that assesses each facility's latest report under the current edition and under the draft."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from django.db import connection, transaction
from django.db.models import QuerySet

from estimation.library import Library
from factors.cells import cells_of, digest_of
from factors.drafts import Workspace, locked
from factors.editions import library_of
from reporting.impact.comparing import compare
from reporting.impact.latest import batches_of_facilities
from reporting.impact.models import Preview
from reporting.impact.tally import ImpactTally
from reporting.jobs import Queue, job

BATCH = 50


@locked()
def start_preview(**_: object) -> None:
    """It takes the place of the draft's last preview, whose job then stops."""
    workspace = Workspace()
    if workspace.draft and workspace.differences and not workspace.faults:
        Preview.objects.filter(edition=workspace.draft).delete()
        preview = Preview.objects.create(edition=workspace.draft, digest=workspace.digest, against=workspace.current)
        run_preview.defer(preview_id=preview.pk)


def fail_preview(preview_id: int) -> None:
    Preview.objects.filter(pk=preview_id, outcome__isnull=True).update(has_failed=True, batches=[], tally=None)


@job("reporting.impact.tasks.run_preview", Queue.SLOW, give_up=fail_preview)
def run_preview(preview_id: int) -> None:
    """Take batches until none is free. A copy of this job is left in the queue, for any idle worker to join in.

    Run again after a worker is killed, it goes on with the batches that are left.
    """
    this = Preview.objects.filter(pk=preview_id, outcome__isnull=True, has_failed=False)
    if not (preview := this.select_related("edition").first()):
        return
    cells = cells_of(preview.edition)
    if digest_of(cells) != preview.digest:
        this.delete()
        return
    # A preview is started only for a draft with no faults.
    current, draft = library_of(preview.against_id), Library(cells, preview.edition.name, validated=True)
    if preview.batches is None:
        batches = batches_of_facilities(BATCH) or [[]]
        this.filter(batches__isnull=True).update(batches=batches, total=sum(map(len, batches)))
    names, has_asked_for_help = current.substance_names | draft.substance_names, False
    while True:
        with _free_batch(this) as batch:
            if batch is None:
                return
            if not has_asked_for_help and len(this.values_list("batches", flat=True).first() or ()) > 1:
                run_preview.defer(preview_id=preview_id)
            has_asked_for_help = True
            _add_up(this, batch, compare(batch, current, draft), names)


@contextmanager
def _free_batch(this: QuerySet[Preview]) -> Iterator[list[int] | None]:
    """A batch that no other worker has. Its lock goes with the connection, if this one is killed."""
    pk, batches = this.values_list("pk", "batches").first() or (0, None)
    for batch in batches or ():
        key = [pk, min(batch, default=0)]
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_try_advisory_lock(%s, %s)", key)
            if cursor.fetchone()[0]:
                try:
                    yield batch
                finally:
                    cursor.execute("SELECT pg_advisory_unlock(%s, %s)", key)
                return
    yield None


@transaction.atomic
def _add_up(this: QuerySet[Preview], batch: list[int], tally: ImpactTally, names: Mapping[str, str]) -> None:
    """A batch is counted once, even if two workers assess it."""
    preview = this.select_for_update().first()
    if preview and batch in (left := preview.batches or []):
        left.remove(batch)
        tally.merge(ImpactTally.model_validate(preview.tally or {}))
        running, outcome = (tally.model_dump(mode="json"), None) if left else (None, tally.outcome(names))
        preview.done, preview.tally, preview.outcome = preview.done + len(batch), running, outcome
        preview.save(update_fields=["batches", "done", "tally", "outcome"])
