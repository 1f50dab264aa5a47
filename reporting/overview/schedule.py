"""What each facility has reported and what it still owes, read in two queries however many there are."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse

from reporting.facilities.models import Facility
from reporting.overview.models import DraftSummary
from reporting.reports.models import OPEN, Report, State
from reporting.reports.periods import Basis, Year, due_after, last_year_ended, national_year

NOT_STARTED = "not-started"
YEARS_CHASED = 3  # An older year with no report is taken to have been dealt with elsewhere.
DAY = timedelta(days=1)


@dataclass
class ScheduledPeriod:
    """A report, or else days that have passed and that no report covers."""

    facility: Facility
    today: date
    basis: str
    start: date
    end: date
    pk: int = 0
    state: str = NOT_STARTED
    version: int = 0
    summary: DraftSummary | None = None

    @cached_property
    def report(self) -> Report:
        """A stand-in, for the words and the address that a report has."""
        fields = ("pk", "basis", "start", "end", "state", "version")
        return Report(**{name: getattr(self, name) for name in fields})

    @cached_property
    def due(self) -> date:
        return due_after(self.end)

    @property
    def is_open(self) -> bool:
        return self.state in OPEN

    @property
    def is_after_closing(self) -> bool:
        return self.facility.closed_on is not None and self.facility.closed_on < self.start

    @property
    def is_owed(self) -> bool:
        return not self.version and not self.is_after_closing

    @property
    def is_overdue(self) -> bool:
        return self.is_owed and self.due < self.today

    @property
    def needs_action(self) -> bool:
        """A draft of a year that is still running can wait."""
        if self.version:
            return self.is_open
        return self.is_owed and (self.end < self.today or self.state == State.READY)

    @property
    def urgency(self) -> tuple[int, date]:
        """The most urgent sorts first."""
        ranks = [self.is_overdue, self.state == State.RETURNED, self.needs_action, self.is_owed]
        return (ranks.index(True), self.due) if any(ranks) else (len(ranks), date.max)

    @property
    def start_url(self) -> str:
        year = self.report.year
        query: dict[str, Any] = {"year": year.code}
        query |= {name: day for name in ("start", "end") if (day := getattr(self, name)) != getattr(year, name)}
        return reverse("reports:start", args=[self.facility.pk], query=query)


@dataclass
class Site:
    """A facility and its periods, the latest first."""

    facility: Facility
    periods: list[ScheduledPeriod]

    @property
    def current(self) -> list[ScheduledPeriod]:
        """Whatever is unfinished, and each period back to the last that has ended."""
        last = next((period for period in self.periods if period.end < period.today), None)
        return [p for p in self.periods if not last or p.end >= last.end or not p.version or p.is_open]

    @property
    def urgency(self) -> tuple[tuple[int, date], bool]:
        idle = (len(State), date.max)
        return min((period.urgency for period in self.periods), default=idle), self.facility.closed_on is not None


def sites_of(facilities: QuerySet[Facility], today: date) -> list[Site]:
    found = {f.pk: f for f in facilities.only("name", "organisation", "jurisdiction", "suburb", "closed_on")}
    reports = Report.objects.filter(facility__in=list(found)).order_by("start")
    started = defaultdict(list)
    for row in reports.values_list("facility", "basis", "start", "end", "pk", "state", "version"):
        started[row[0]].append(ScheduledPeriod(found[row[0]], today, *row[1:]))
    return [Site(facility, _with_gaps(facility, started[pk], today)[::-1]) for pk, facility in found.items()]


def _with_gaps(facility: Facility, reports: list[ScheduledPeriod], today: date) -> list[ScheduledPeriod]:
    """Nothing is owed for the time before a first report. With no report at all, the last financial year is."""
    if not reports:
        return list(_unreported(facility, today, Basis.FINANCIAL, last_year_ended(today).start, date.max))
    periods = []
    for report, following in zip(reports, [*reports[1:], None], strict=True):
        periods.append(report)
        first, last = report.end + DAY, following.start - DAY if following else date.max
        if first <= last:
            periods += _unreported(facility, today, report.basis, first, last)
    return periods


def _unreported(facility: Facility, today: date, basis: str, first: date, last: date) -> Iterator[ScheduledPeriod]:
    """These days, cut into years, as far as those have ended and the facility was open."""
    last = min(last, facility.closed_on or last)
    while first <= last and (end := min(Year.containing(first, Basis(basis)).end, last)) < today:
        if national_year(today).number - national_year(end).number <= YEARS_CHASED:
            yield ScheduledPeriod(facility, today, basis, first, end)
        first = end + DAY
