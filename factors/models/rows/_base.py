"""What the models of the library's tables share.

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

    def __str__(self) -> str:
        return self.identity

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
