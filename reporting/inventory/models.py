from collections.abc import Hashable
from typing import Self

from django.conf import settings
from django.contrib.postgres.indexes import GinIndex
from django.db import connection, models, transaction
from django.urls import reverse

from estimation.readers.text import MEGABYTE
from reporting.inventory import years

LARGEST_FILE = 500 * MEGABYTE


def take_turn() -> None:
    """What is new depends on what is there, so the transactions that change the inventory go one at a time."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(hashtext('npi-reporter inventory'))")


class LoadQuerySet(models.QuerySet["Load"]):
    def running(self) -> Self:
        return self.filter(state__in=[Load.State.WAITING, Load.State.READING])

    def stamp(self) -> Hashable:
        """It differs whenever the inventory does, so what was worked out under it can be kept."""
        return frozenset(self.order_by().values_list("pk", "changed_at"))


class Load(models.Model):
    """One file, from its upload to what came of it. It owns the rows that it added, and takes them when it goes."""

    class State(models.TextChoices):
        WAITING = "waiting"
        READING = "reading"
        LOADED = "loaded"
        REFUSED = "refused"

    name = models.CharField(max_length=200)
    year = models.SmallIntegerField(default=years.UNSTATED, help_text="As given with the file.")
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, related_name="+", null=True, blank=True)
    at = models.DateTimeField(auto_now_add=True)
    changed_at = models.DateTimeField(auto_now=True)
    is_invented = models.BooleanField(default=False)

    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    percent = models.PositiveSmallIntegerField(default=0)
    added = models.PositiveIntegerField(default=0, help_text="Rows of the file.")
    notes = models.JSONField(default=list, help_text="Sentences on what was left out, or on why it was refused.")
    unmatched = models.JSONField(default=list, help_text="Each name that is no substance's, with its count of rows.")

    objects = LoadQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("inventory:load", args=[self.pk])

    @property
    def is_running(self) -> bool:
        return self.state in (self.State.WAITING, self.State.READING)

    @transaction.atomic
    def remove(self) -> None:
        take_turn()
        Emission.objects.filter(listing__in=self.listings.all()).delete()
        self.delete()


class Piece(models.Model):
    """Part of an upload, compressed, and kept only until a worker has read it."""

    load = models.ForeignKey(Load, models.CASCADE, related_name="pieces")
    content = models.BinaryField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Piece {self.pk}"


class ListingQuerySet(models.QuerySet["Listing"]):
    def with_figures(self) -> Self:
        """Those of a facilities file have none."""
        return self.filter(models.Exists(Emission.objects.filter(listing=models.OuterRef("pk"))))


class Listing(models.Model):
    """A facility in one year, as one file describes it."""

    load = models.ForeignKey(Load, models.CASCADE, related_name="listings")
    number = models.TextField(help_text="The file's facility_id. Names change, and are shared.")
    year = models.SmallIntegerField()
    report = models.TextField(blank=True, help_text="The file's report_id, which knows a report that has no year.")

    name = models.TextField()
    plain_name = models.TextField(help_text="Without case, spaces or punctuation.")
    plain_words = models.TextField(help_text="The same of its name, business and suburb, to search in.")
    anzsic = models.TextField(blank=True)
    jurisdiction = models.TextField(blank=True)
    business_name = models.TextField(blank=True)
    business_number = models.TextField(blank=True)
    street_address = models.TextField(blank=True)
    suburb = models.TextField(blank=True)
    postcode = models.TextField(blank=True)
    latitude = models.FloatField(null=True, blank=True)
    longitude = models.FloatField(null=True, blank=True)
    main_activities = models.TextField(blank=True)

    objects = ListingQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["number", "year", "load"], name="one_listing_in_a_load")]
        indexes = [
            models.Index(fields=["anzsic", "year"], name="listing_by_class"),
            GinIndex(fields=["plain_words"], opclasses=["gin_trgm_ops"], name="listing_search"),
        ]

    def __str__(self) -> str:
        return self.name


class Medium(models.TextChoices):
    AIR = "air"
    WATER = "water"
    LAND = "land"


class Emission(models.Model):
    """One published figure. A blank in the file has no row here, and no two loads hold the same figure."""

    pk = models.CompositePrimaryKey("listing_id", "substance", "medium")
    # A cascade would read every listing into memory, so `Load.remove` deletes these first.
    listing = models.ForeignKey(Listing, models.DO_NOTHING, related_name="emissions", db_index=False)
    substance = models.TextField(help_text="The library's code.")
    medium = models.TextField(choices=Medium)
    kg = models.FloatField()

    def __str__(self) -> str:
        return f"{self.kg} kg of {self.substance} to {self.medium}"
