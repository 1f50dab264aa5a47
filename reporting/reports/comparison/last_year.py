"""What a facility last reported, and how a draft's figures have moved since."""

from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache

from django.db.models import QuerySet

from estimation.assessment import Assessment, assess
from estimation.calculation.totals import Flow
from estimation.core.figures import settled
from estimation.core.findings import Place
from estimation.core.problems import Refusal
from estimation.inputs.report import Inputs
from estimation.inputs.validation import read_inputs
from estimation.results.change_causes import changes
from estimation.results.changes import EXACT, Cause, YearlyChange
from factors.editions import library_of
from reporting.reports.draft import Draft
from reporting.reports.models import Report
from reporting.reports.periods import Basis, Year, national_year


@dataclass(frozen=True)
class LastYear:
    name: str
    substances: dict[str, dict[Flow, Decimal]]  # Each one that was reportable, with what it had a figure for.
    assessment: Assessment | None = None  # There is none for totals that were typed in.

    def changes_to(self, now: Assessment) -> list[YearlyChange]:
        if self.assessment:
            return [self._from_what_was_reported(change) for change in changes(self.assessment, now)]
        return [
            YearlyChange(code, total.name, flow, self.substances[code][flow], kg, [])
            for code, total in now.substances.items()
            for flow, kg in total.flows.items()
            if flow in self.substances.get(code, {})
        ]

    def _from_what_was_reported(self, change: YearlyChange) -> YearlyChange:
        """Last year's inputs are assessed again, and a fault in the calculation may have been mended since."""
        reported = self.substances.get(change.substance, {}).get(change.flow, change.before)
        if settled(reported) == settled(change.before):
            return change
        kg = EXACT.subtract(change.before, reported)
        correction = Cause("factors", "correction", "a correction to the calculation", Place("sources"), kg)
        return replace(change, before=reported, causes=[*change.causes, correction])


def reports_before(report: Report) -> QuerySet[Report]:
    return Report.objects.filter(facility=report.facility_id, end__lt=report.start)


def last_year(report: Report, previous: Report | None) -> LastYear | None:
    """The latest submission before this period or, if they are more recent, the totals that were typed in."""
    if previous and not previous.version:
        previous = reports_before(report).filter(version__gt=0).first()
    since = national_year(previous.end).number if previous else 0
    until = national_year(report.end).number
    if since + 1 < until and (typed := list(report.facility.earlier_totals.filter(year__gt=since, year__lt=until))):
        year = max(total.year for total in typed)
        figures = {total.substance: total.flows for total in typed if total.year == year}
        return LastYear(str(Year(Basis.FINANCIAL, year)), figures)
    return _submitted(previous, previous.submissions.only("report", "version").latest().version) if previous else None


def unsubmitted_inputs(previous: Report | None) -> Inputs | None:
    """The year before, if it is still a draft. Its figures are not final, but they show a slip in this year's."""
    if not previous or previous.version:
        return None
    old = Draft(previous)
    return read_inputs(old.data, old.library, draft=True)


@lru_cache(maxsize=64)
def _submitted(report: Report, version: int) -> LastYear:
    """A submission never changes, so a process need read and assess it only once."""
    submission = report.submissions.get(version=version)
    record, library = submission.record, library_of(submission.edition_id)
    reported = LastYear(str(report), {total.code: total.flows for total in record.totals})
    with suppress(Refusal):
        return replace(reported, assessment=assess(read_inputs(record.inputs, library), library))
    return reported
