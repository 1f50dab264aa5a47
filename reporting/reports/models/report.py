from datetime import date
from typing import Self

from django.contrib.auth.models import AnonymousUser
from django.contrib.postgres.constraints import ExclusionConstraint
from django.contrib.postgres.fields import ArrayField, DateRangeField, RangeBoundary, RangeOperators
from django.db import models
from django.urls import reverse
from django.utils import timezone

from factors.models import Edition
from reporting.accounts.models import Role, User
from reporting.documents.words import day
from reporting.facilities.models import Facility
from reporting.reports import periods
from reporting.reports.periods import Basis, Year


class DateRange(models.Func):
    function = "DATERANGE"
    output_field = DateRangeField()


class State(models.TextChoices):
    DRAFT = "draft"
    READY = "ready", "Ready to certify"
    SUBMITTED = "submitted"
    IN_REVIEW = "in-review", "In review"
    ACCEPTED = "accepted"
    RETURNED = "returned"
    WITHDRAWN = "withdrawn"
    VOID = "void"


OPEN = (State.DRAFT, State.READY, State.RETURNED)  # The states in which a report's rows can be changed.
ANNULLED = (State.WITHDRAWN, State.VOID)  # What is kept only as a record: it counts nowhere, and holds no period.


class ReportQuerySet(models.QuerySet["Report"]):
    def visible_to(self, user: User | AnonymousUser) -> Self:
        """The reports of this user's organisations, each with the `roles` that the user has there.

        A regulator sees none of these, only their submissions.
        """
        member = {"facility__organisation__memberships__user": user.pk or 0}
        return self.filter(**member).annotate(roles=models.F("facility__organisation__memberships__roles"))

    def editable_by(self, user: User | AnonymousUser) -> Self:
        return self.visible_to(user).filter(roles__contains=[Role.PREPARER], state__in=OPEN)

    def locking(self, pk: int) -> Self:
        """This report, to be held with its facility until the transaction ends.

        The facility is locked first, as everywhere, and in a query of its own. A query that waits for a lock reads
        again only the rows that it locks, so what it joined to them would be from before the wait.
        """
        facility = Facility.objects.filter(pk__in=self.filter(pk=pk).values("facility"))
        list(facility.select_for_update(no_key=True).values("pk"))
        return self.filter(pk=pk).select_for_update(of=["self"], no_key=True)


class ReportManager(models.Manager["Report"]):
    """Leaves out what is annulled, so that no list, comparison or check of overlap can count it."""

    def get_queryset(self) -> models.QuerySet["Report"]:
        return super().get_queryset().exclude(state__in=ANNULLED)


class Report(models.Model):
    """One facility's reporting year, or part of one."""

    roles: list[str]  # From `visible_to`.

    facility = models.ForeignKey(Facility, models.PROTECT, related_name="reports")
    edition = models.ForeignKey(Edition, models.PROTECT, related_name="+")
    basis = models.CharField(max_length=10, choices=Basis, default=Basis.FINANCIAL)
    start = models.DateField()
    end = models.DateField()
    state = models.CharField(max_length=20, choices=State, default=State.DRAFT)
    version = models.PositiveSmallIntegerField(default=0, help_text="How many times it has been submitted.")
    amendment_reason = models.TextField(blank=True, help_text="Why the next version is being made.")

    steps_done = ArrayField(models.TextField(), default=list, blank=True)
    quick_check = models.JSONField(default=dict, blank=True, help_text="The answer for each threshold.")
    absent_sources = ArrayField(
        models.TextField(), default=list, blank=True, help_text="The likely sources that the site does not have."
    )
    energy = models.JSONField(default=dict, blank=True)
    climate = models.JSONField(default=dict, blank=True)
    agency_consent = models.TextField(blank=True, help_text="To methods from outside the manuals: its reference.")
    reduction_activities = models.TextField(blank=True)
    confidentiality_claim = models.TextField(blank=True, help_text="The grounds, if a claim is made.")

    objects = ReportManager.from_queryset(ReportQuerySet)()
    with_annulled = ReportQuerySet.as_manager()

    class Meta:
        ordering = ["-start"]
        indexes = [
            models.Index(
                name="report_schedule", fields=["facility", "start"], include=["end", "basis", "state", "version", "id"]
            )
        ]
        constraints = [
            models.CheckConstraint(condition=models.Q(start__lte=models.F("end")), name="report_starts_before_it_ends"),
            ExclusionConstraint(
                name="reports_never_overlap",
                expressions=[
                    ("facility", RangeOperators.EQUAL),
                    (DateRange("start", "end", RangeBoundary(inclusive_upper=True)), RangeOperators.OVERLAPS),
                ],
                condition=~models.Q(state__in=ANNULLED),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.year} (part)" if self.is_part_year else str(self.year)

    def get_absolute_url(self) -> str:
        return reverse("wizard:tasks", args=[self.pk])

    @property
    def year(self) -> Year:
        return Year.containing(self.start, Basis(self.basis))

    @property
    def is_part_year(self) -> bool:
        return (self.start, self.end) != (self.year.start, self.year.end)

    @property
    def dates(self) -> str:
        return f"{day(self.start)} to {day(self.end)}"

    @property
    def due(self) -> date:
        return periods.due_after(self.end)

    @property
    def is_open(self) -> bool:
        return self.state in OPEN

    @property
    def is_annulled(self) -> bool:
        return self.state in ANNULLED

    @property
    def state_label(self) -> str:
        return "Being amended" if self.version and self.state == State.DRAFT else self.get_state_display()

    @property
    def is_overdue(self) -> bool:
        was_open = (self.facility.closed_on or self.start) >= self.start
        return was_open and not self.version and self.due < timezone.localdate()

    def mark_done(self, step: str) -> None:
        if step not in self.steps_done:
            self.steps_done.append(step)
            self.save(update_fields=["steps_done"])
