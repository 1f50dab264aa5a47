from procrastinate.contrib.django import app

from estimation.problems import Refusal
from reporting.inventory import uploads
from reporting.inventory.models import Load, Piece

FAULT = "The load stopped on a fault of this site’s, which is in its log. Try the file again."


@app.task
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
    except Exception:
        running.update(state=Load.State.REFUSED, notes=[FAULT])
        raise
    finally:
        Piece.objects.filter(load=load_id).exclude(load__in=running).delete()
