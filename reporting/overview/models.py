from django.db import models

from reporting.accounts.models import User
from reporting.facilities.models import Facility
from reporting.reports.models import Report
from reporting.reports.steps import Step


class DraftSummary(models.Model):
    """What an open report came to. It is true only while its stamp is the report's, so read it through `summaries`."""

    # With no constraint, writing a summary can never get in the way of deleting its report.
    report = models.OneToOneField(Report, models.CASCADE, primary_key=True, related_name="+", db_constraint=False)
    stamp = models.TextField()
    step = models.TextField(choices=Step, blank=True, help_text="The next to do, or none if it could not be assessed.")
    errors = models.PositiveIntegerField(default=0)
    warnings = models.PositiveIntegerField(default=0, help_text="Those with no explanation.")
    is_unfinished = models.BooleanField(default=False, help_text="It may have more to report than it yet shows.")
    coverage = models.JSONField(default=dict, help_text="That of each reportable substance.")
    amounts = models.JSONField(default=list, help_text="Each is a substance, a destination and exact kilograms.")

    class Meta:
        verbose_name_plural = "draft summaries"

    def __str__(self) -> str:
        return self.stamp

    @property
    def is_assessed(self) -> bool:
        return bool(self.step)

    @property
    def findings(self) -> int:
        return self.errors + self.warnings

    @property
    def step_label(self) -> str:
        return Step(self.step).label


class Reminder(models.Model):
    """One that was sent. It names a due date, not a report, so starting the report does not bring it again."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+", db_index=False)
    facility = models.ForeignKey(Facility, models.CASCADE, related_name="+")
    due = models.DateField()
    days_before = models.PositiveSmallIntegerField()
    sent_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["user", "due", "facility", "days_before"], name="each_reminder_once")
        ]

    def __str__(self) -> str:
        return f"{self.days_before} days before {self.due}"
