"""What each facility has reported and what it still owes, read in two queries however many there are."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from django.db.models import F, Q, QuerySet, Window
from django.db.models.expressions import RawSQL
from django.db.models.functions import Lead
from django.urls import reverse

from estimation.core.codes import JURISDICTIONS
from reporting.facilities.models import Facility
from reporting.overview.models import DraftSummary
from reporting.reports.models import OPEN, Report, State
from reporting.reports.periods import DAY, Basis, Year, due_after, last_year_ended, national_year

FEW = 3  # Up to this many facilities are shown in full, with no filters.
NOT_STARTED = "not-started"
YEARS_CHASED = 3  # An older year with no report is taken to have been dealt with elsewhere.


class ListedFacility(NamedTuple):
    """What a list needs of a facility. Hundreds of these are much quicker to make than models."""

    pk: int
    name: str
    organisation_id: int
    jurisdiction: str
    suburb: str
    closed_on: date | None
    first_year: int | None  # That it submitted for.

    @classmethod
    def all_of(cls, facilities: QuerySet[Facility]) -> list["ListedFacility"]:
        return list(map(cls._make, facilities.values_list(*cls._fields[:-1], "years_submitted__0")))

    def __str__(self) -> str:
        return self.name

    @property
    def jurisdiction_name(self) -> str:
        return JURISDICTIONS[self.jurisdiction]


@dataclass
class ScheduledPeriod:
    """A report, or else days that have passed and that no report covers."""

    facility: ListedFacility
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

    facility: ListedFacility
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


def sites_of(facilities: Iterable[ListedFacility], today: date, only: Q | None = None) -> list[Site]:
    """Each with all its gaps. With `only`, a report that does not match it may be left out."""
    found = {facility.pk: facility for facility in facilities}
    following = {
        f"next_{name}": Window(Lead(name), partition_by="facility", order_by="start") for name in ("start", "end")
    }
    reports: QuerySet[Any] = Report.objects.filter(facility__in=as_array(found)).annotate(**following)
    if only:
        reports = reports.filter(only | Q(next_start=None) | Q(next_start__gt=F("end") + DAY))
    periods = defaultdict(list)
    rows = reports.order_by("facility_id", "start").values_list(
        "facility", "next_start", "basis", "start", "end", "pk", "state", "version"
    )
    for pk, next_start, *row in rows:
        periods[pk].append(report := ScheduledPeriod(found[pk], today, *row))
        last = next_start - DAY if next_start else date.max
        if report.end < min(last, today):
            periods[pk] += _unreported(found[pk], today, report.basis, report.end + DAY, last)
    # Nothing is owed for the time before a first report. With no report at all, the last financial year is.
    for pk in found.keys() - periods.keys():
        periods[pk] += _unreported(found[pk], today, Basis.FINANCIAL, last_year_ended(today).start, date.max)
    return [Site(facility, periods[pk][::-1]) for pk, facility in found.items()]


def as_array(pks: Iterable[int]) -> RawSQL:
    """For an `in` lookup. Django prepares each item of a list by itself, which is slow for hundreds."""
    return RawSQL("SELECT unnest(%s::bigint[])", [f"{{{','.join(map(str, pks))}}}"])


def ending_in(year: Year) -> Q:
    return Q(end__range=(year.start, year.end))


def current_on(today: date) -> Q:
    """What `Site.current` needs."""
    return Q(version=0) | Q(state__in=OPEN) | Q(next_end__gte=today)


def _unreported(
    facility: ListedFacility, today: date, basis: str, first: date, last: date
) -> Iterator[ScheduledPeriod]:
    """These days, cut into years, as far as those have ended and the facility was open."""
    last = min(last, facility.closed_on or last)
    while first <= last and (end := min(Year.containing(first, Basis(basis)).end, last)) < today:
        if national_year(today).number - national_year(end).number <= YEARS_CHASED:
            yield ScheduledPeriod(facility, today, basis, first, end)
        first = end + DAY
