from functools import cached_property, lru_cache
from typing import Any, Self

import pgtrigger
from django.db import models
from django.db.models import F, Q
from django.db.models.lookups import IsNull
from django.utils import timezone

_WITHDRAWAL = "ARRAY['withdrawn_at', 'withdrawn_by', 'withdrawn_because']"


class Shipment(models.Model):
    """The data that came with one version of the product. The next is compared with it, to see what is new."""

    digest = models.CharField(max_length=64)
    cells = models.JSONField()

    class Meta:
        get_latest_by = "pk"

    def __str__(self) -> str:
        return self.digest


class EditionQuerySet(models.QuerySet["Edition"]):
    def available(self) -> Self:
        """Published, and not since withdrawn."""
        return self.filter(published_at__isnull=False, withdrawn_at__isnull=True)

    def current(self) -> "Edition":
        """The edition that new reports use."""
        return self.available().latest("published_at", "pk")

    def draft(self) -> "Edition | None":
        return self.filter(published_at__isnull=True).first()


class Edition(models.Model):
    """A draft until it is published, and there is one draft at most.

    From then on it can be withdrawn, but never changed or deleted.
    """

    name = models.CharField(max_length=100)
    note = models.TextField(blank=True)
    based_on = models.ForeignKey("self", models.PROTECT, related_name="+", null=True, editable=False)
    shipment = models.ForeignKey(
        Shipment,
        models.PROTECT,
        related_name="+",
        null=True,
        editable=False,
        help_text="The last shipped data that it has taken in.",
    )
    published_at = models.DateTimeField("published", null=True, editable=False)
    published_by = models.TextField(blank=True, editable=False)
    withdrawn_at = models.DateTimeField("withdrawn", null=True, editable=False)
    withdrawn_by = models.TextField(blank=True, editable=False)
    withdrawn_because = models.TextField(blank=True, editable=False)

    objects = EditionQuerySet.as_manager()

    class Meta:
        ordering = ["-published_at", "-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["name"], condition=Q(published_at__isnull=False), name="edition_name_published_once"
            ),
            models.UniqueConstraint(
                IsNull(F("published_at"), True), condition=Q(published_at__isnull=True), name="one_draft"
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
                    f"OLD.published_at IS NOT NULL AND to_jsonb(OLD) - {_WITHDRAWAL} <> to_jsonb(NEW) - {_WITHDRAWAL}"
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

    @cached_property
    def is_past(self) -> bool:
        """Whether it is neither the draft nor the current edition."""
        return self.is_frozen and self != Edition.objects.current()

    def publish(self, by: object = "") -> None:
        self.published_at, self.published_by = timezone.now(), str(by)
        self.save()

    def names(self, model: type[models.Model]) -> dict[str, str]:
        """Those of one table's rows, by their codes. Unlike a `Library`, this works on a draft with faults."""
        if model not in self._names:
            self._names[model] = _published_names(self, model) if self.is_frozen else _names_in(self, model)
        return self._names[model]

    def name_of(self, model: type[models.Model], code: str) -> str:
        return self.names(model).get(code, code)

    @cached_property
    def _names(self) -> dict[type[models.Model], dict[str, str]]:
        return {}


def _names_in(edition: Edition, model: type[models.Model]) -> dict[str, str]:
    rows: Any = model._default_manager.filter(edition=edition)
    for row in rows:
        row.edition = edition  # A row's name may be made from another table's.
    return {row.identity: str(row) for row in rows}


_published_names = lru_cache(maxsize=32)(_names_in)
