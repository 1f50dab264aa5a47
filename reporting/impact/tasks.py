"""The job that assesses each facility's latest report under the current edition and under the draft."""

import logging

from django.db import DatabaseError

from estimation.inputs.validation import Data
from estimation.library import Library
from factors.cells import cells_of, digest_of
from factors.drafts import Workspace, locked
from factors.editions import library_of
from reporting.impact.latest import inputs_of, latest_reports
from reporting.impact.models import Preview
from reporting.impact.refit import Refit
from reporting.impact.reported import Reported, assessed
from reporting.impact.tally import ImpactTally
from reporting.jobs import Queue, job
from reporting.reports.models import Report

BATCH = 50

logger = logging.getLogger(__name__)


@locked()
def start_preview(**_: object) -> None:
    """It takes the place of the draft's last preview, whose job then stops."""
    workspace = Workspace()
    if workspace.draft and workspace.differences and not workspace.faults:
        Preview.objects.filter(edition=workspace.draft).delete()
        preview = Preview.objects.create(edition=workspace.draft, digest=workspace.digest, against=workspace.current)
        run_preview.defer(preview_id=preview.pk)


def fail_preview(preview_id: int) -> None:
    Preview.objects.filter(pk=preview_id, outcome__isnull=True).update(has_failed=True)


@job("reporting.impact.tasks.run_preview", Queue.SLOW, give_up=fail_preview)
def run_preview(preview_id: int) -> None:
    """It starts from the beginning, so it is safe to run again after a worker is killed."""
    this = Preview.objects.filter(pk=preview_id)
    if not (preview := this.select_related("edition").first()):
        return
    cells = cells_of(preview.edition)
    if digest_of(cells) != preview.digest:
        this.delete()
        return
    current, draft = library_of(preview.against_id), Library(cells, preview.edition.name)
    pks, tally = latest_reports(), ImpactTally()
    for done in range(0, len(pks), BATCH):
        if not this.update(done=done, total=len(pks)):
            return
        for report, data in inputs_of(pks[done : done + BATCH]):
            _count(report, data, current, draft, tally)
    this.update(done=len(pks), outcome=tally.outcome(current.substance_names | draft.substance_names))


def _count(report: Report, data: Data, current: Library, draft: Library, tally: ImpactTally) -> None:
    """A report on an older edition is moved to the current one first, so that only the draft's changes are counted."""
    try:
        if (own := library_of(report.edition_id)) is not current:
            data = Refit(data, own, current).data
        refit = Refit(data, current, draft)
        before, after = Reported.of(assessed(data, current)), Reported.of(assessed(refit.data, draft))
    except DatabaseError:
        raise
    except Exception:  # One report must not keep the library from being corrected. The admin is told how many.
        logger.exception("Report %s could not be assessed for a preview.", report.pk)
        tally.counts["unassessed"] += 1
    else:
        tally.add(before, after)
        tally.counts["losing_rows"] += bool(refit.missing) or after.unfinished > before.unfinished
        tally.counts["unfinished"] += bool(before.unfinished)
