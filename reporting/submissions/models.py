"""What was submitted. Every table here can only be added to, and the database itself holds to that."""

from functools import cached_property
from typing import Self

import pgtrigger
from django.contrib.auth.models import AnonymousUser
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.urls import reverse

from reporting.accounts.models import User
from reporting.documents.record import Record
from reporting.reports.models import Report


def append_only() -> list[pgtrigger.Trigger]:
    return [
        pgtrigger.Trigger(
            name="append_only",
            when=pgtrigger.Before,
            operation=pgtrigger.Update | pgtrigger.Delete | pgtrigger.Truncate,
            level=pgtrigger.Statement,
            func="RAISE EXCEPTION 'A submission cannot be changed or removed.';",
        )
    ]


class SubmissionQuerySet(models.QuerySet["Submission"]):
    def visible_to(self, user: User | AnonymousUser) -> Self:
        return self.filter(report__in=Report.objects.visible_to(user))


class Submission(models.Model):
    """A copy of a report as it was signed. It is shown as stored, and never recalculated."""

    report = models.ForeignKey(Report, models.PROTECT, related_name="submissions", db_index=False)
    version = models.PositiveSmallIntegerField()
    submitted_at = models.DateTimeField()
    is_below_thresholds = models.BooleanField()
    text = models.TextField(help_text="The record, as the very text that was hashed.")
    digest = models.CharField(max_length=64, unique=True)

    objects = SubmissionQuerySet.as_manager()

    class Meta:
        get_latest_by = "version"
        constraints = [models.UniqueConstraint(fields=["report", "version"], name="one_submission_for_each_version")]
        triggers = append_only()

    def __str__(self) -> str:
        return self.digest

    def get_absolute_url(self) -> str:
        return reverse("submissions:show", args=[self.pk])

    @cached_property
    def record(self) -> Record:
        return Record.read(self.text)


class ExactDecimalField(models.DecimalField):  # type: ignore[type-arg]
    """PostgreSQL's numeric with no fixed scale, so that micrograms and kilotonnes are both kept unrounded."""

    def db_type(self, connection: object) -> str:
        return "numeric"

    def check(self, **kwargs: object) -> list:  # type: ignore[type-arg]
        return []


class Amount(models.Model):
    """One substance to one destination, for queries that must not open every record."""

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="amounts", db_index=False)
    substance = models.TextField()
    destination = models.TextField()
    kg = ExactDecimalField()
    techniques = ArrayField(models.PositiveSmallIntegerField())

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["submission", "substance", "destination"], name="one_amount_for_each_cell")
        ]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.substance} to {self.destination}"


class Document(models.Model):
    """A submission's PDF. The worker makes it once, so it never changes with the product."""

    submission = models.OneToOneField(Submission, models.PROTECT, primary_key=True, related_name="document")
    filename = models.TextField()
    content = models.BinaryField()

    class Meta:
        triggers = append_only()

    def __str__(self) -> str:
        return self.filename
