"""What a report knows of the years before it."""

from decimal import Decimal

from django.contrib.postgres.fields import ArrayField
from django.db import models

from estimation.calculation.totals import Flow
from estimation.core.kinds import MASS
from reporting.facilities.models import Facility
from reporting.reports.models.report import Report


class Rollover(models.Model):
    """Marks a report that was started from the one before, and keeps what that one held."""

    report = models.OneToOneField(Report, models.CASCADE, primary_key=True, related_name="rollover")
    year = models.TextField(help_text="The year that it was started from.")
    rows = models.JSONField(default=dict, help_text="That year's rows as a report file has them, by table.")
    energy = models.JSONField(default=dict)
    steps_done = ArrayField(models.TextField(), blank=True, help_text="These are done again once it is confirmed.")
    is_confirmed = models.BooleanField(default=False)
    tests_confirmed = ArrayField(models.TextField(), default=list, blank=True, help_text="The keys of estimates.")

    def __str__(self) -> str:
        return self.year


class EarlierTotal(models.Model):
    """A figure that a facility reported before it used this site. Each amount is kept as it was typed."""

    facility = models.ForeignKey(Facility, models.CASCADE, related_name="earlier_totals", db_index=False)
    year = models.PositiveSmallIntegerField(help_text="The number of its `national_year`.")
    substance = models.TextField()
    emitted = models.TextField(blank=True)
    transferred = models.TextField(blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["facility", "year", "substance"], name="one_earlier_total_each")]

    def __str__(self) -> str:
        return f"{self.substance} in {self.year}"

    @property
    def flows(self) -> dict[Flow, Decimal]:
        typed: dict[Flow, str] = {"emitted": self.emitted, "transferred": self.transferred}
        return {flow: MASS.read(text).to("kg").value for flow, text in typed.items() if text}
