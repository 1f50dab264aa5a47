"""A reporting year, and the rows of its draft.

A row has a column for each library code that it names, and keeps its other answers as JSON, exactly as they were
typed. Which answers there are is declared once, in `estimation`, so a new field needs no migration.
"""

import secrets
from datetime import date
from typing import Any, ClassVar, Self

from django.contrib.auth.models import AnonymousUser
from django.contrib.postgres.constraints import ExclusionConstraint
from django.contrib.postgres.fields import ArrayField, DateRangeField, RangeBoundary, RangeOperators
from django.db import models
from django.urls import reverse
from django.utils import timezone

from factors.models import Edition
from reporting.accounts.models import User
from reporting.facilities.models import Facility
from reporting.reports import periods
from reporting.reports.periods import Basis, Year

Answers = dict[str, Any]


class DateRange(models.Func):
    function = "DATERANGE"
    output_field = DateRangeField()


class ReportQuerySet(models.QuerySet["Report"]):
    def visible_to(self, user: User | AnonymousUser) -> Self:
        return self.filter(facility__organisation__memberships__user=user) if isinstance(user, User) else self.none()


class Report(models.Model):
    """One facility's reporting year, or part of one."""

    class State(models.TextChoices):
        DRAFT = "draft"
        SUBMITTED = "submitted"

    facility = models.ForeignKey(Facility, models.PROTECT, related_name="reports")
    edition = models.ForeignKey(Edition, models.PROTECT, related_name="+")
    basis = models.CharField(max_length=10, choices=Basis, default=Basis.FINANCIAL)
    start = models.DateField()
    end = models.DateField()
    state = models.CharField(max_length=20, choices=State, default=State.DRAFT)

    steps_done = ArrayField(models.TextField(), default=list, blank=True)
    quick_check = models.JSONField(default=dict, blank=True, help_text="The answer for each threshold.")
    absent_sources = ArrayField(
        models.TextField(), default=list, blank=True, help_text="The likely sources that the site does not have."
    )
    energy = models.JSONField(default=dict, blank=True)
    reduction_activities = models.TextField(blank=True)

    objects = ReportQuerySet.as_manager()

    class Meta:
        ordering = ["-start"]
        constraints = [
            models.CheckConstraint(condition=models.Q(start__lte=models.F("end")), name="report_starts_before_it_ends"),
            ExclusionConstraint(
                name="reports_never_overlap",
                expressions=[
                    ("facility", RangeOperators.EQUAL),
                    (DateRange("start", "end", RangeBoundary(inclusive_upper=True)), RangeOperators.OVERLAPS),
                ],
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
        return f"{periods.spoken(self.start)} to {periods.spoken(self.end)}"

    @property
    def due(self) -> date:
        return periods.due_after(self.end)

    @property
    def is_draft(self) -> bool:
        return self.state == self.State.DRAFT

    @property
    def is_overdue(self) -> bool:
        return self.is_draft and self.due < timezone.localdate()

    def mark_done(self, step: str) -> None:
        if step not in self.steps_done:
            self.steps_done.append(step)
            self.save(update_fields=["steps_done"])


def new_key() -> str:
    return secrets.token_hex(4)


class Row(models.Model):
    """Its `key` is chosen when its form is first shown, so that saving that form twice makes one row."""

    part: ClassVar[str]  # Its name in a report file.
    columns: ClassVar[tuple[str, ...]] = ()

    report = models.ForeignKey(Report, models.CASCADE, related_name="+", db_index=False)
    key = models.SlugField(default=new_key, db_index=False)
    answers = models.JSONField(default=dict, blank=True)

    objects: ClassVar[models.Manager[Any]] = models.Manager()

    class Meta:
        abstract = True
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["report", "key"], name="%(class)s_key_once_in_report")]

    def __str__(self) -> str:
        return self.key

    @property
    def data(self) -> Answers:
        """The row as a report file has it."""
        columns = {name: value for name in ("key", *self.columns) if (value := getattr(self, name))}
        return {**columns, **self.answers}

    def fill(self, data: Answers) -> Self:
        for name in self.columns:
            setattr(self, name, data.get(name, ""))
        self.answers = {name: value for name, value in data.items() if name not in ("key", *self.columns)}
        return self


class Material(Row):
    part, columns = "materials", ("name",)

    name = models.CharField(max_length=200)

    def __str__(self) -> str:
        return self.name


class Source(Row):
    """One stack, vent, area, waste stream or event."""

    part, columns = "sources", ("name", "to")

    name = models.CharField(max_length=200)
    to = models.TextField(blank=True)
    likely = models.TextField(blank=True, help_text="Which of the library's likely sources it is, if any.")
    has_chosen_processes = models.BooleanField(default=False, help_text="It may have chosen none.")

    def __str__(self) -> str:
        return self.name

    @property
    def none_of(self) -> list[str]:
        """The substances that it is stated not to emit."""
        return list(self.answers.get("none_of", []))

    def state_none_of(self, substance: str, *, stated: bool = True) -> None:
        if (substance in self.none_of) != stated:
            self.answers["none_of"] = sorted({*self.none_of} ^ {substance})
            self.save(update_fields=["answers"])


class Fuel(Row):
    """The quick check enters a fuel with no source. It is given one at the fuel step."""

    part, columns = "fuels", ("fuel", "equipment")

    source = models.ForeignKey(Source, models.CASCADE, related_name="+", null=True, blank=True)
    fuel = models.TextField()
    equipment = models.TextField(blank=True)


class Activity(Row):
    part, columns = "activities", ("process",)

    source = models.ForeignKey(Source, models.CASCADE, related_name="+")
    process = models.TextField()

    class Meta(Row.Meta):
        verbose_name_plural = "activities"


class Control(Row):
    part, columns = "controls", ("device",)

    source = models.ForeignKey(Source, models.CASCADE, related_name="+")
    device = models.TextField()


class Estimate(Row):
    """Estimates with one `group` came from one test, and are edited on one form."""

    part, columns = "estimates", ("substance", "technique", "group")

    source = models.ForeignKey(Source, models.CASCADE, related_name="+")
    substance = models.TextField()
    technique = models.TextField()
    group = models.TextField(blank=True)

    @property
    def materials(self) -> list[str]:
        """The keys of the materials that it draws on, itself or in its rows."""
        rows = [row for value in self.answers.values() if isinstance(value, list) for row in value]
        return [part["material"] for part in (self.answers, *rows) if "material" in part]


class Reason(models.Model):
    """Why a reportable substance has no figure."""

    report = models.ForeignKey(Report, models.CASCADE, related_name="reasons", db_index=False)
    substance = models.TextField()
    zero = models.BooleanField(help_text="There is no emission. Otherwise, there is no way to estimate it.")
    reason = models.TextField(max_length=4000)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["report", "substance"], name="one_reason_for_each_substance")]

    def __str__(self) -> str:
        return self.reason

    @property
    def data(self) -> Answers:
        return {"substance": self.substance, "zero": self.zero, "reason": self.reason}


class Explanation(models.Model):
    """What a reporter says about a warning. It holds only while the warning rests on the same figures."""

    report = models.ForeignKey(Report, models.CASCADE, related_name="explanations", db_index=False)
    finding = models.TextField(help_text="The finding's key.")
    basis = models.TextField(blank=True)
    text = models.TextField(max_length=4000)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["report", "finding"], name="one_explanation_for_each_finding")]

    def __str__(self) -> str:
        return self.text
