import uuid
from datetime import timedelta
from functools import cached_property
from typing import Any, ClassVar, Self

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils import timezone
from pydantic import TypeAdapter

from estimation.readers.sds.sheet import SafetyDataSheet
from reporting.accounts.models import Organisation
from reporting.reports.models import Answers, DraftRow, File, Report
from reporting.ui.forms import revision_of

KEPT_FOR = timedelta(days=7)
SHEET = TypeAdapter(SafetyDataSheet)


class Item(models.Model):
    """Something that an organisation keeps for all its sites. A report takes a copy, and never refers to it.

    A copy is known by its mark, so it is still known in next year's report and in one that was imported.
    """

    copied: ClassVar[tuple[str, ...]]  # The fields of a draft's row that it holds.

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="+")
    name = models.CharField(max_length=200)
    answers = models.JSONField(default=dict)
    marks = ArrayField(models.TextField(), default=list, help_text="Of each of its versions, the latest last.")
    version = models.PositiveIntegerField(default=0, help_text="Counts the changes to its answers.")
    changed_at = models.DateTimeField(default=timezone.now)
    changed_by = models.TextField()

    class Meta:
        abstract = True
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def mark_of(cls, data: Answers) -> str:
        raise NotImplementedError

    @property
    def stamp(self) -> str:
        return f"{self.pk}-{self.version}"

    def keep(self, name: str, data: Answers, by: object) -> Self:
        """Save it as this row of a draft, or this form, has it."""
        answers = {field: data[field] for field in self.copied if field in data}
        if _comparable(answers) != _comparable(self.answers):
            self.version, self.changed_at, self.changed_by = self.version + 1, timezone.now(), str(by)
        self.name, self.answers = name, answers
        mark = self.mark_of(answers | {"name": name})
        self.marks = [*(old for old in self.marks if old != mark), mark]
        self.save()
        return self

    def differs_from(self, row: DraftRow) -> bool:
        own = {field: row.data.get(field) for field in self.answers}
        return bool(_comparable(self.answers) != _comparable(own))


def _comparable(value: Any) -> Any:
    """Without the spaces that a form may move, or the end of a range that one report chose."""
    if isinstance(value, dict):
        return {name: _comparable(part) for name, part in value.items() if name != "point"}
    return list(map(_comparable, value)) if isinstance(value, list) else str(value).replace(" ", "")


class Product(Item):
    """What a material is, without how much of it was used."""

    copied = ("density", "contents", "rest")

    sheet = models.ForeignKey(File, models.PROTECT, related_name="products", null=True, blank=True)
    sheet_name = models.CharField(max_length=200, blank=True)

    @classmethod
    def mark_of(cls, data: Answers) -> str:
        return str(data.get("name", "")).casefold()

    @classmethod
    def called(cls, name: str, organisation_id: int) -> "Product":
        """The organisation's product of this name, or a new one. The caller is in a transaction."""
        Organisation.objects.select_for_update(no_key=True).get(pk=organisation_id)
        own = cls.objects.filter(organisation=organisation_id, marks__contains=[name.casefold()])
        found = next((product for product in own if product.name.casefold() == name.casefold()), None)
        return found or cls(organisation_id=organisation_id)


class OwnFactor(Item):
    """An emission factor that is not in the library. Its approval is each site's own."""

    copied = ("substance", "factor", "origin", "citation")

    @classmethod
    def mark_of(cls, data: Answers) -> str:
        return revision_of(_comparable([data.get(field) for field in ("substance", "factor", "citation")]))


class Decision(models.Model):
    """That a report has taken or declined one version of an item, and so need not be told of it."""

    report = models.ForeignKey(Report, models.CASCADE, related_name="+", db_index=False)
    stamp = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["report", "stamp"], name="one_decision_on_a_version")]

    def __str__(self) -> str:
        return self.stamp


class WaitingSheetQuerySet(models.QuerySet["WaitingSheet"]):
    def abandoned(self) -> Self:
        return self.filter(made_at__lt=timezone.now() - KEPT_FOR)


class WaitingSheet(models.Model):
    """A PDF that waits to be read, and then confirmed. Once it is read, it has a `reading` or a `fault`."""

    report = models.ForeignKey(Report, models.CASCADE, related_name="+", db_index=False)
    made_at = models.DateTimeField(auto_now_add=True)
    name = models.CharField(max_length=200)
    file = models.ForeignKey(File, models.PROTECT, related_name="waiting_sheets", null=True, help_text="If it fits.")
    reading = models.JSONField(null=True, blank=True)
    fault = models.TextField(blank=True)

    objects = WaitingSheetQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["report", "file"], name="a_sheet_waits_once")]

    def __str__(self) -> str:
        return self.name

    @property
    def is_read(self) -> bool:
        return bool(self.reading or self.fault)

    @cached_property
    def sheet(self) -> SafetyDataSheet | None:
        return SHEET.validate_python(self.reading) if self.reading else None


class Picture(models.Model):
    sheet = models.ForeignKey(WaitingSheet, models.CASCADE, related_name="pictures")
    page = models.PositiveSmallIntegerField()
    png = models.BinaryField()

    class Meta:
        ordering = ["page"]

    def __str__(self) -> str:
        return f"Page {self.page}"
