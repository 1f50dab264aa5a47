from collections.abc import Iterator
from datetime import timedelta
from typing import Any, Self

from django.core.files.base import File
from django.db import models, transaction
from django.utils import timezone

from estimation.readers.text import MEGABYTE
from reporting.accounts.models import User
from reporting.facilities.models import Facility
from reporting.reports.models import Report

KEPT_FOR = timedelta(hours=24)
MOST_WAITING = 10  # For each user.
PIECE = 2 * MEGABYTE


class UploadKind(models.TextChoices):
    BILLS = "bills"
    LOGGER = "logger"
    MATERIALS = "materials"
    WASTEWATER = "wastewater"
    REPORT = "report"
    REQUEST = "request"


class UploadQuerySet(models.QuerySet["Upload"]):
    def abandoned(self) -> Self:
        return self.filter(made_at__lt=timezone.now() - KEPT_FOR)


class Upload(models.Model):
    """A file that waits to be confirmed. Then what was read from it goes into a draft, and it is deleted."""

    facility = models.ForeignKey(Facility, models.CASCADE, related_name="+")
    report = models.ForeignKey(Report, models.CASCADE, related_name="+", null=True, blank=True)
    made_by = models.ForeignKey(User, models.CASCADE, related_name="+")
    made_at = models.DateTimeField(auto_now_add=True)
    kind = models.CharField(max_length=20, choices=UploadKind)
    target = models.JSONField(default=dict, help_text="The keys of the rows that it is for, and where to go after.")
    name = models.CharField(max_length=200)
    size = models.PositiveIntegerField(help_text="In bytes.")

    # A logger file is too long to read for each page, so the worker reads it and leaves what it found here.
    first_rows = models.JSONField(default=list, help_text="Of each sheet, to choose the columns from.")
    answers = models.JSONField(default=dict, help_text="The form, as it was when a reading was last asked for.")
    reading = models.PositiveIntegerField(default=0, help_text="Counts those requests, so that a stale job stops.")
    progress = models.PositiveSmallIntegerField(null=True, blank=True, help_text="A percentage, while it is read.")
    outcome = models.JSONField(default=dict)

    objects = UploadQuerySet.as_manager()

    def __str__(self) -> str:
        return self.name

    @transaction.atomic
    def keep(self, file: "File[Any]") -> None:
        """Save it with its content. A user's oldest uploads make way for it."""
        self.size = file.size
        self.save()
        file.seek(0)
        while content := file.read(PIECE):
            self.pieces.create(content=content)
        older = Upload.objects.filter(made_by=self.made_by).order_by("-pk").values_list("pk", flat=True)
        Upload.objects.filter(pk__in=list(older[MOST_WAITING:])).delete()

    def content(self) -> Iterator[bytes]:
        """A piece at a time. It stops short if the upload is deleted meanwhile."""
        for pk in self.pieces.order_by("pk").values_list("pk", flat=True):
            yield from map(bytes, self.pieces.filter(pk=pk).values_list("content", flat=True))


class Piece(models.Model):
    upload = models.ForeignKey(Upload, models.CASCADE, related_name="pieces")
    content = models.BinaryField()

    def __str__(self) -> str:
        return f"Piece {self.pk}"


class Layout(models.Model):
    """How a facility last read a table with this heading, to offer again for the next."""

    facility = models.ForeignKey(Facility, models.CASCADE, related_name="+", db_index=False)
    kind = models.CharField(max_length=20, choices=UploadKind)
    subject = models.TextField(blank=True, help_text="The code of the fuel or substance, if the choice depends on it.")
    heading = models.CharField(max_length=16, help_text="A hash of the columns' names.")
    answers = models.JSONField()
    used_at = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["-used_at"]
        constraints = [
            models.UniqueConstraint(fields=["facility", "kind", "subject", "heading"], name="one_layout_for_a_heading")
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.subject}"
