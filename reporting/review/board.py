"""Which facilities have submitted for a year, and which have not. Nothing here rests on a draft."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from django import forms
from django.db import models
from django.db.models import Case, Count, Exists, F, OuterRef, Q, QuerySet, Subquery, Value, When
from django.db.models.functions import Least
from django.db.models.lookups import Exact
from django.utils import timezone

from reporting.facilities.models import Facility
from reporting.reports.models import Report
from reporting.reports.periods import Basis, Year, due_after
from reporting.review.filters import YearFilters, search_field
from reporting.submissions.models import Submission
from reporting.ui.forms import Select

# Nothing is late until its due date is over in every jurisdiction.
LAST_TIME_ZONE = ZoneInfo("Australia/Perth")
_SUBMITTED = Report.objects.filter(version__gt=0)  # Their periods can no longer change.


class Status(models.TextChoices):
    SUBMITTED = "submitted"
    AWAITED = "awaited"
    LATE = "late"


class BoardFilters(YearFilters):
    q = search_field("Facility, business or suburb")
    status = forms.ChoiceField(choices=[("", "Any"), *Status.choices], required=False, widget=Select)

    field_order = ["year", "jurisdiction", "q", "status"]

    def facilities(self) -> QuerySet[Facility]:
        """Those that match, whatever their status."""
        found = Facility.objects.regulated_by(self.user).filter(jurisdiction__in=self.jurisdictions)
        for word in self.cleaned_data["q"].split():
            found = found.filter(Q(name__icontains=word) | Q(business_name__icontains=word) | Q(suburb__icontains=word))
        return found.filter(anzsic=anzsic) if (anzsic := self.cleaned_data["anzsic"]) else found


@dataclass(frozen=True, slots=True)
class Received:
    """A report's latest version, and whether its first came after it was due."""

    submission: Submission
    was_late: bool


@dataclass(frozen=True, slots=True)
class Entry:
    facility: Facility
    status: Status
    received: list[Received]
    due: date

    @property
    def contact(self) -> dict[str, str]:
        """The technical contact, or else the public one."""
        for kind in ("technical", "public"):
            details = {part: getattr(self.facility, f"{kind}_contact_{part}") for part in ("name", "phone", "email")}
            if any(details.values()):
                return details
        return {}


class Board:
    def __init__(self, year: Year, facilities: QuerySet[Facility], submissions: QuerySet[Submission]):
        self.year = year
        self._submissions = submissions.filter(year=year.number)
        has_submitted = Q(pk__in=self._submissions.values("report__facility"))
        was_open = ~Q(closed_on__lt=year.start) & ~Q(pk__in=_opened_after(year, submissions))
        status = Case(
            When(has_submitted, then=Value(Status.SUBMITTED)),
            When(last_day__lte=_last_overdue_end(), then=Value(Status.LATE)),
            default=Value(Status.AWAITED),
        )
        # Each row is a facility with its `last_day` and `status`.
        self._rows: QuerySet[Any] = facilities.filter(was_open | has_submitted).annotate(
            last_day=_last_day(year), status=status
        )

    def counts(self) -> Counter[str]:
        return Counter(dict(self._rows.order_by().values_list("status").annotate(Count("pk"))))

    def facilities(self, status: str) -> QuerySet[Any]:
        return self._rows.filter(status=status) if status else self._rows

    def entries(self, facilities: list[Any]) -> list[Entry]:
        """For a page of `facilities`."""
        versions = self._submissions.filter(report__facility__in=facilities).select_related("report", "review")
        first: dict[int, Submission] = {}
        received: dict[int, dict[int, Received]] = {facility.pk: {} for facility in facilities}
        for each in versions.defer("text").order_by("end", "version"):
            was_late = _is_late(first.setdefault(each.report_id, each)) and not each.is_below_thresholds
            received[each.report.facility_id][each.report_id] = Received(each, was_late)
        return [
            Entry(each, Status(each.status), list(received[each.pk].values()), due_after(each.last_day))
            for each in facilities
        ]


def _last_day(year: Year) -> Least:
    """The end of the period that a facility owes, on the basis of its latest submission, or of its operation."""
    submitted = _SUBMITTED.filter(facility=OuterRef("pk")).order_by("-end")
    is_calendar: Exact[str] = Exact(Subquery(submitted.values("basis")[:1]), Basis.CALENDAR)
    return Least(Case(When(is_calendar, then=Year(Basis.CALENDAR, year.number).end), default=year.end), "closed_on")


def _opened_after(year: Year, submissions: QuerySet[Submission]) -> list[int]:
    """A facility has no opening date, but a first report that starts part-way through a year gives one."""
    part_years = submissions.filter(year__gt=year.number, end__lt=F("start") + timedelta(days=364))
    earlier = _SUBMITTED.filter(facility=OuterRef("facility"), end__lt=OuterRef("start"))
    firsts = Report.objects.filter(~Exists(earlier), pk__in=list(part_years.values_list("report", flat=True)))
    return [first.facility_id for first in firsts.only("facility", "basis", "start") if first.start > first.year.start]


def _last_overdue_end() -> date:
    """A period that ended on this day, or before it, is past its due date."""
    end = today = _day_of(timezone.now())
    while due_after(end) >= today:
        end -= timedelta(days=1)
    return end


def _is_late(submission: Submission) -> bool:
    return not submission.is_below_thresholds and _day_of(submission.submitted_at) > due_after(submission.end)


def _day_of(moment: datetime) -> date:
    return timezone.localdate(moment, LAST_TIME_ZONE)
