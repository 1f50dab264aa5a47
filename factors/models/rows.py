"""One model for each of the library's tables.

A row keeps each cell as text, exactly as it was written, and names other rows by code. So an edition can be copied,
compared and exported cell for cell, and `estimation.library.Library` alone says what the cells mean.
"""

from typing import Any, ClassVar

import pgtrigger
from django.db import models

from estimation.library.tables import TABLES
from factors.models.editions import Edition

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


def frozen_once_published() -> list[pgtrigger.Trigger]:
    return [
        pgtrigger.Trigger(
            name="freeze_published",
            when=pgtrigger.Before,
            operation=pgtrigger.Insert | pgtrigger.Update | pgtrigger.Delete,
            func=REFUSE_IF_PUBLISHED,
        ),
        pgtrigger.Trigger(
            name="never_emptied",
            when=pgtrigger.Before,
            operation=pgtrigger.Truncate,
            level=pgtrigger.Statement,
            func="RAISE EXCEPTION 'The rows of a published edition cannot be changed.';",
        ),
    ]


class EditionRow(models.Model):
    """A row of one edition's table. Each subclass has the columns of its namesake in `estimation.library.tables`."""

    edition = models.ForeignKey(Edition, models.CASCADE, db_index=False)  # Each table's unique index begins with it.
    position = models.PositiveIntegerField(help_text="Pages list the rows in this order.")

    table_name: ClassVar[str]
    objects: ClassVar[models.Manager[Any]] = models.Manager()

    class Meta:
        abstract = True
        ordering = ["edition_id", "position", "pk"]
        triggers = frozen_once_published()

    @property
    def identity(self) -> str:
        return " ".join(getattr(self, column) for column in TABLES[self.table_name].identified_by)


def identified_by(*columns: str) -> list[models.BaseConstraint]:
    return [models.UniqueConstraint(fields=["edition", *columns], name="%(class)s_once_in_edition")]


class NamedRow(EditionRow):
    """A row that others name by its code."""

    code = models.TextField()
    name = models.TextField()

    class Meta(EditionRow.Meta):
        abstract = True
        constraints = identified_by("code")

    def __str__(self) -> str:
        return self.name


class Substance(NamedRow):
    table_name = "substances"

    cas = models.TextField("CAS number", blank=True)
    categories = models.TextField()
    voc = models.TextField("counts as a VOC")
    molar_mass = models.TextField("molar mass, g/mol", blank=True)
    aliases = models.TextField("synonyms", blank=True)
    standing = models.TextField()
    note = models.TextField(blank=True)


class Threshold(EditionRow):
    table_name = "thresholds"

    category = models.TextField()
    measure = models.TextField()
    limit = models.TextField()
    document = models.TextField()

    class Meta(EditionRow.Meta):
        constraints = identified_by("category", "measure")

    def __str__(self) -> str:
        return f"Category {self.category}: {self.limit}"


class Fuel(NamedRow):
    table_name = "fuels"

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
    table_name = "processes"

    industry = models.TextField()
    activity = models.TextField("measured against")
    fuels = models.TextField("fuels that it burns", blank=True)
    to = models.TextField("emits to")
    forms_emissions = models.TextField()
    includes_fuel = models.TextField("includes the burner’s exhaust")
    measured_with = models.TextField("fuels that it was measured with", blank=True, default="")
    covers = models.TextField("includes or replaces", blank=True)
    defaults = models.TextField(blank=True)
    note = models.TextField(blank=True)

    class Meta(NamedRow.Meta):
        verbose_name_plural = "processes"


class Factor(EditionRow):
    table_name = "factors"

    process = models.TextField()
    substance = models.TextField()
    value = models.TextField("factor")
    unit = models.TextField()
    condensable = models.TextField("condensable part", blank=True, default="")
    total_particulate = models.TextField("is for total particulate", blank=True, default="")
    controlled = models.TextField("allows for a control device")
    rating = models.TextField()
    document = models.TextField()
    table = models.TextField("place in the document")
    standing = models.TextField()
    note = models.TextField(blank=True)
    caution = models.TextField(blank=True)

    class Meta(EditionRow.Meta):
        verbose_name = "emission factor"
        constraints = identified_by("process", "substance")

    def __str__(self) -> str:
        return f"{self.edition.name_of(Substance, self.substance)} from {self.edition.name_of(Process, self.process)}"


class Device(NamedRow):
    table_name = "controls"

    applies_to = models.TextField("removes", blank=True)
    default_removal = models.TextField(blank=True)
    ducted = models.TextField("needs a duct", blank=True, default="")
    passes_fine_dust = models.TextField(blank=True, default="")
    document = models.TextField(blank=True)
    note = models.TextField(blank=True)

    class Meta(NamedRow.Meta):
        verbose_name = "control device"


class TransferDestination(NamedRow):
    table_name = "transfer-destinations"

    mandatory = models.TextField()
    standing = models.TextField()


class VapourPressure(EditionRow):
    table_name = "vapour-pressure"

    substance = models.TextField()
    a = models.TextField("constant a")
    b = models.TextField("constant b")
    c = models.TextField("constant c")
    min_k = models.TextField("lowest temperature, K")
    max_k = models.TextField("highest temperature, K")

    class Meta(EditionRow.Meta):
        constraints = identified_by("substance")

    def __str__(self) -> str:
        return self.edition.name_of(Substance, self.substance)


class Industry(NamedRow):
    table_name = "industries"

    anzsic = models.TextField("ANZSIC 2006 class", blank=True)
    anzsic_name = models.TextField("name of the class", blank=True)
    anzsic_1993 = models.TextField("ANZSIC 1993 class", blank=True)
    document = models.TextField(blank=True)

    class Meta(NamedRow.Meta):
        verbose_name_plural = "industries"


class LikelySource(EditionRow):
    table_name = "likely-sources"

    industry = models.TextField()
    source = models.TextField()
    ask = models.TextField("question")
    substances = models.TextField(blank=True)
    to = models.TextField("emits to")
    techniques = models.TextField("techniques, best first", blank=True)
    processes = models.TextField(blank=True)
    document = models.TextField(blank=True)
    note = models.TextField(blank=True)

    class Meta(EditionRow.Meta):
        constraints = identified_by("industry", "source")

    def __str__(self) -> str:
        return self.source


MODELS: dict[str, type[EditionRow]] = {
    model.table_name: model
    for model in (
        Substance,
        Threshold,
        Fuel,
        Process,
        Factor,
        Device,
        TransferDestination,
        VapourPressure,
        Industry,
        LikelySource,
    )
}
