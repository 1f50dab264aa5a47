from estimation.core.problems import Refusal
from reporting.inventory import uploads
from reporting.inventory.models import Load, Piece
from reporting.jobs import Queue, job

FAULT = "The load stopped on a fault of this site’s, which is in its log. Try the file again."


def fail_load(load_id: int) -> None:
    Load.objects.running().filter(pk=load_id).update(state=Load.State.REFUSED, notes=[FAULT])
    Piece.objects.filter(load=load_id).delete()


@job("reporting.inventory.tasks.load_upload", Queue.SLOW, give_up=fail_load)
def load_upload(load_id: int) -> None:
    """Safe to run again after a kill, or twice at once: a load is finished in one transaction, and only once."""
    from reporting.inventory.loading import load_file  # With it comes polars, which web processes can do without.

    running = Load.objects.running().filter(pk=load_id)
    try:
        if load := running.first():
            with uploads.opened(load) as file:
                load_file(load, file, lambda percent: running.update(state=Load.State.READING, percent=percent))
    except Refusal as refusal:
        running.update(state=Load.State.REFUSED, notes=refusal.reasons)
    Piece.objects.filter(load=load_id).delete()
