"""Editions of the library, and one model for each of its tables.

A row keeps each cell as text, exactly as it was written, and names other rows by code. So an edition can be copied,
compared and exported cell for cell, and `estimation.library.Library` is the only judge of what the cells mean.
"""

from functools import cached_property
from typing import Any, ClassVar, Self

import pgtrigger
from django.db import models
from django.db.models import Q
from django.utils import timezone


class EditionQuerySet(models.QuerySet["Edition"]):
    def available(self) -> Self:
        """Published, and not since withdrawn."""
        return self.filter(published_at__isnull=False, withdrawn_at__isnull=True)

    def current(self) -> "Edition":
        """The edition that new reports use."""
        return self.available().latest("published_at", "pk")


class Edition(models.Model):
    """A draft until it is published. From then on it can be withdrawn, but never changed or deleted."""

    name = models.CharField(max_length=100)
    note = models.TextField(blank=True)
    shipped_digest = models.CharField(
        max_length=64, blank=True, editable=False, help_text="Identifies the data, if it came with the product."
    )
    published_at = models.DateTimeField("published", null=True, editable=False)
    withdrawn_at = models.DateTimeField("withdrawn", null=True, editable=False)

    objects = EditionQuerySet.as_manager()

    class Meta:
        ordering = ["-published_at", "-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["name"], condition=Q(published_at__isnull=False), name="edition_name_published_once"
            ),
            models.UniqueConstraint(
                fields=["shipped_digest"], condition=~Q(shipped_digest=""), name="edition_shipped_once"
            ),
            models.CheckConstraint(
                condition=Q(withdrawn_at__isnull=True) | Q(published_at__isnull=False),
                name="edition_withdrawn_only_if_published",
            ),
        ]
        triggers = [
            pgtrigger.Protect(
                name="keep_published",
                operation=pgtrigger.Delete,
                condition=pgtrigger.Q(old__published_at__isnull=False),
            ),
            pgtrigger.Protect(
                name="freeze_published",
                operation=pgtrigger.Update,
                condition=pgtrigger.Condition(
                    "OLD.published_at IS NOT NULL AND to_jsonb(OLD) - 'withdrawn_at' <> to_jsonb(NEW) - 'withdrawn_at'"
                ),
            ),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def is_frozen(self) -> bool:
        return self.published_at is not None

    @property
    def state(self) -> str:
        return "withdrawn" if self.withdrawn_at else "published" if self.published_at else "draft"

    def publish(self) -> None:
        self.published_at = timezone.now()
        self.save(update_fields=["published_at"])

    def by_code(self, model: type["NamedRow"]) -> dict[str, "NamedRow"]:
        """One of its tables, read once for this instance. Unlike a `Library`, this works on a draft with faults."""
        if model not in self._tables:
            self._tables[model] = {row.code: row for row in model.objects.filter(edition=self)}
        return self._tables[model]

    def name_of(self, model: type["NamedRow"], code: str) -> str:
        return str(self.by_code(model).get(code, code))

    @cached_property
    def _tables(self) -> dict[type["NamedRow"], dict[str, "NamedRow"]]:
        return {}


# The lock makes a change and a publication take turns, so that no change can land just after the edition is frozen.
REFUSE_IF_PUBLISHED = """
    PERFORM FROM factors_edition WHERE id IN (OLD.edition_id, NEW.edition_id) FOR SHARE;
    IF EXISTS (
        SELECT FROM factors_edition WHERE id IN (OLD.edition_id, NEW.edition_id) AND published_at IS NOT NULL
    ) THEN
        RAISE EXCEPTION 'The rows of a published edition cannot be changed.';
    END IF;
    RETURN COALESCE(NEW, OLD);
"""


class Row(models.Model):
    """A row of one edition's table. Each subclass has the columns of its namesake in `estimation.tables`."""

    edition = models.ForeignKey(Edition, models.CASCADE, db_index=False)  # Each table's unique index begins with it.
    position = models.PositiveIntegerField(help_text="Pages list the rows in this order.")

    objects: ClassVar[models.Manager[Any]] = models.Manager()

    class Meta:
        abstract = True
        ordering = ["edition_id", "position", "pk"]
        triggers = [
            pgtrigger.Trigger(
                name="freeze_published",
                when=pgtrigger.Before,
                operation=pgtrigger.Insert | pgtrigger.Update | pgtrigger.Delete,
                func=REFUSE_IF_PUBLISHED,
            )
        ]


def identified_by(*columns: str) -> list[models.BaseConstraint]:
    return [models.UniqueConstraint(fields=["edition", *columns], name="%(class)s_once_in_edition")]


class NamedRow(Row):
    """A row that others name by its code."""

    code = models.TextField()
    name = models.TextField()

    class Meta(Row.Meta):
        abstract = True
        constraints = identified_by("code")

    def __str__(self) -> str:
        return self.name


class Substance(NamedRow):
    cas = models.TextField("CAS number", blank=True)
    categories = models.TextField()
    voc = models.TextField("counts as a VOC")
    molar_mass = models.TextField(blank=True)
    aliases = models.TextField("synonyms", blank=True)
    standing = models.TextField()
    note = models.TextField(blank=True)


class Threshold(Row):
    category = models.TextField()
    measure = models.TextField()
    limit = models.TextField()
    document = models.TextField()

    class Meta(Row.Meta):
        constraints = identified_by("category", "measure")

    def __str__(self) -> str:
        return f"Category {self.category}: {self.limit}"


class Fuel(NamedRow):
    form_group = models.TextField("group on the NPI form", blank=True)
    density = models.TextField(blank=True)
    density_range = models.TextField(blank=True)
    energy_content = models.TextField(blank=True)
    energy_content_range = models.TextField(blank=True)
    voc_percent = models.TextField("VOC, %", blank=True)
    sulfur_percent = models.TextField("sulfur, %", blank=True)
    document = models.TextField(blank=True)
    note = models.TextField(blank=True)


class Process(NamedRow):
    industry = models.TextField()
    activity = models.TextField()
    fuels = models.TextField(blank=True)
    to = models.TextField("emits to")
    forms_emissions = models.TextField(help_text="What it emits is made on the site, so it counts as use.")
    includes_fuel = models.TextField(help_text="Its factors were measured with the burner's exhaust in them.")
    covers = models.TextField(blank=True)
    defaults = models.TextField(blank=True, help_text="For its factors' formulas, where a site gives no value.")
    note = models.TextField(blank=True)

    class Meta(NamedRow.Meta):
        verbose_name_plural = "processes"


class Factor(Row):
    process = models.TextField()
    substance = models.TextField()
    value = models.TextField()
    unit = models.TextField()
    controlled = models.TextField(help_text="Whether the factor already allows for a control device.")
    rating = models.TextField()
    document = models.TextField()
    table = models.TextField()
    standing = models.TextField()
    note = models.TextField(blank=True)
    caution = models.TextField(blank=True)

    class Meta(Row.Meta):
        verbose_name = "emission factor"
        constraints = identified_by("process", "substance")

    def __str__(self) -> str:
        return f"{self.edition.name_of(Substance, self.substance)} from {self.edition.name_of(Process, self.process)}"


class Device(NamedRow):
    applies_to = models.TextField(blank=True)
    default_removal = models.TextField(blank=True)
    document = models.TextField(blank=True)
    note = models.TextField(blank=True)

    class Meta(NamedRow.Meta):
        verbose_name = "control device"


class TransferDestination(NamedRow):
    mandatory = models.TextField()
    standing = models.TextField()


class VapourPressure(Row):
    substance = models.TextField()
    a = models.TextField()
    b = models.TextField()
    c = models.TextField()
    min_k = models.TextField("lowest temperature, K")
    max_k = models.TextField("highest temperature, K")

    class Meta(Row.Meta):
        constraints = identified_by("substance")

    def __str__(self) -> str:
        return self.edition.name_of(Substance, self.substance)


class Industry(NamedRow):
    anzsic = models.TextField("ANZSIC 2006 class", blank=True)
    anzsic_name = models.TextField("name of the class", blank=True)
    anzsic_1993 = models.TextField("ANZSIC 1993 class", blank=True)
    document = models.TextField(blank=True)

    class Meta(NamedRow.Meta):
        verbose_name_plural = "industries"


class LikelySource(Row):
    industry = models.TextField()
    source = models.TextField()
    ask = models.TextField("question")
    substances = models.TextField(blank=True)
    to = models.TextField("emits to")
    techniques = models.TextField(blank=True)
    processes = models.TextField(blank=True)
    document = models.TextField(blank=True)
    note = models.TextField(blank=True)

    class Meta(Row.Meta):
        constraints = identified_by("industry", "source")

    def __str__(self) -> str:
        return self.source


MODELS: dict[str, type[Row]] = {
    "substances": Substance,
    "thresholds": Threshold,
    "fuels": Fuel,
    "processes": Process,
    "factors": Factor,
    "controls": Device,
    "transfer-destinations": TransferDestination,
    "vapour-pressure": VapourPressure,
    "industries": Industry,
    "likely-sources": LikelySource,
}
