"""A batch of facilities, assessed under the current edition and under the draft."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from django.db import DatabaseError

from estimation.assessment import assess
from estimation.inputs.report import Inputs
from estimation.inputs.validation import Data, read_inputs
from estimation.library import Library
from factors.editions import library_of
from reporting.impact.latest import inputs_of, reports_of
from reporting.impact.reported import Reported, assessed
from reporting.impact.tally import ImpactTally
from reporting.reports.editions.refit import Refit

logger = logging.getLogger(__name__)


class _Chosen(NamedTuple):
    pk: int
    data: Data
    inputs: Inputs


def compare(facilities: Sequence[int], current: Library, draft: Library) -> ImpactTally:
    tally = ImpactTally()
    for pk, data, inputs in _latest_filled_in(facilities, current, tally):
        with _counting_failure(pk, tally):
            refit = Refit(data, current, draft)
            before, after = Reported.of(assess(inputs, current)), Reported.of(assessed(refit.data, draft))
            tally.add(before, after)
            tally.counts["losing_rows"] += bool(refit.missing) or after.unfinished > before.unfinished
            tally.counts["unfinished"] += bool(before.unfinished)
    return tally


def _latest_filled_in(facilities: Sequence[int], current: Library, tally: ImpactTally) -> Iterator[_Chosen]:
    """Each one's latest report, unless that is a blank or unfinished new year and an earlier one holds more.

    A report on an older edition is fitted to the current one, so that only the draft's changes are counted.
    """
    unread, fullest = reports_of(facilities), dict[int, _Chosen]()
    while pks := [reports.pop(0) for reports in unread.values() if reports]:
        for report, data in inputs_of(pks):
            earlier = unread.pop(facility := report.facility_id)
            with _counting_failure(report.pk, tally):
                own = library_of(report.edition_id)
                fitted = data if own is current else Refit(data, own, current).data
                inputs = read_inputs(fitted, current, draft=True)
                if facility not in fullest or _finished_rows(inputs) > _finished_rows(fullest[facility].inputs):
                    fullest[facility] = _Chosen(report.pk, fitted, inputs)
                if not report.version and (inputs.incomplete or not _finished_rows(inputs)):
                    unread[facility] = earlier
    return iter(fullest.values())


def _finished_rows(inputs: Inputs) -> int:
    return len(inputs.materials) + sum(len(s.fuels) + len(s.activities) + len(s.estimates) for s in inputs.sources)


@contextmanager
def _counting_failure(pk: int, tally: ImpactTally) -> Iterator[None]:
    """One report must not keep the library from being corrected. The admin is told how many."""
    try:
        yield
    except DatabaseError:
        raise
    except Exception:
        logger.exception("Report %s could not be assessed for a preview.", pk)
        tally.counts["unassessed"] += 1
