from django.db import models

from reporting.submissions.models import Submission


class Tick(models.Model):
    """A value of the key-in sheet that has been typed into the NPI's system. All the facility's people see it."""

    submission = models.ForeignKey(Submission, models.CASCADE, related_name="ticks", db_index=False)
    value = models.TextField(help_text="The key of the value on the sheet.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["submission", "value"], name="one_tick_for_each_value")]

    def __str__(self) -> str:
        return self.value
