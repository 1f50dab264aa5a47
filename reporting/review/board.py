"""Which facilities have submitted for a year, and which have not. Nothing here rests on a draft."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Any
from zoneinfo import ZoneInfo

from django import forms
from django.db import models
from django.db.models import Case, Count, F, Q, QuerySet, Value, When
from django.db.models.fields.json import KT
from django.db.models.functions import Cast, Coalesce, Least
from django.utils import timezone

from reporting.facilities.models import Facility
from reporting.reports.models import ANNULLED
from reporting.reports.periods import Basis, Year, due_after
from reporting.review.filters import YearFilters, search_field
from reporting.submissions.models import Submission
from reporting.ui.forms import Select
from reporting.ui.search import matching

# Nothing is late until its due date is over in every jurisdiction.
LAST_TIME_ZONE = ZoneInfo("Australia/Perth")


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
        found = found.filter(matching(self.cleaned_data["q"], "name", "business_name", "suburb"))
        return found.filter(anzsic=anzsic) if (anzsic := self.cleaned_data["anzsic"]) else found


@dataclass(frozen=True, slots=True)
class Received:
    """A report's latest version, and whether its first came after it was due."""

    submission: Submission
    was_late: bool


@dataclass(frozen=True, slots=True)
class BoardRow:
    facility: Facility
    status: Status
    received: list[Received]
    due: date
    unreported_from: date | None  # If it has submitted for only part of the year.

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
        self.year, self._facilities, self._submissions = year, facilities, submissions

    def counts(self) -> Counter[str]:
        counts = self._with_status.order_by().values_list("status").annotate(count=Count("*"))
        return Counter({status: count for status, count in counts if status})

    def facilities(self, status: str = "") -> QuerySet[Any]:
        return self._with_status.filter(Q(status=status) if status else Q(status__isnull=False))

    @cached_property
    def _with_status(self) -> QuerySet[Any]:
        """Each has its `status`, which is null if it has no place on this board, and the `last_day` that it owes.

        A newcomer owes nothing that was due before it was added, unless it has since submitted for an earlier year.
        """
        year = self.year
        gap_start, gap_end = (Cast(KT(f"unreported_days__{year.code}__{n}"), models.DateField()) for n in (0, 1))
        end = Case(When(reports_by_calendar_year=True, then=Year(Basis.CALENDAR, year.number).end), default=year.end)
        owing = Case(When(last_day__lte=_last_overdue_end(), then=Value(Status.LATE)), default=Value(Status.AWAITED))
        is_whole = ~Q(unreported_days__has_key=year.code) | Q(closed_on__lt=F("gap_start"))
        has_joined = Q(added_on__lte=due_after(year.end)) | Q(years_submitted__0__lt=year.number)
        was_open = ~Q(closed_on__lt=year.start) & ~Q(opened_on__gt=F("last_day"))
        status = Case(
            When(
                years_submitted__contains=[year.number],
                then=Case(When(is_whole, then=Value(Status.SUBMITTED)), default=owing),
            ),
            When(has_joined & was_open, then=owing),
        )
        last_day = Least(Coalesce(gap_end, end), "closed_on")
        return self._facilities.annotate(gap_start=gap_start, last_day=last_day, status=status)

    def entries(self, facilities: list[Any]) -> list[BoardRow]:
        """For a page of `facilities`."""
        versions = self._submissions.filter(
            report__facility__in=facilities, report__end__range=(self.year.start, self.year.end)
        )
        versions = (
            versions.exclude(review__state__in=ANNULLED)
            .select_related("report", "review")
            .only(
                *("version", "submitted_at", "end", "is_below_thresholds", "review__state"),
                *("report__facility", "report__basis", "report__start", "report__end"),
            )
        )
        first: dict[int, Submission] = {}
        received: dict[int, dict[int, Received]] = {facility.pk: {} for facility in facilities}
        for each in versions.order_by("end", "version"):
            was_late = _is_late(first.setdefault(each.report_id, each)) and not each.is_below_thresholds
            received[each.report.facility_id][each.report_id] = Received(each, was_late)
        return [
            BoardRow(
                each, Status(each.status), list(received[each.pk].values()), due_after(each.last_day), each.gap_start
            )
            for each in facilities
        ]


def _last_overdue_end() -> date:
    """A period that ended on this day, or before it, is past its due date."""
    end = today = _day_of(timezone.now())
    while due_after(end) >= today:
        end -= timedelta(days=1)
    return end


def _is_late(submission: Submission) -> bool:
    return _day_of(submission.submitted_at) > due_after(submission.end)


def _day_of(moment: datetime) -> date:
    return timezone.localdate(moment, LAST_TIME_ZONE)
