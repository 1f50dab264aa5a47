from django.db import models

from factors.models import Edition


class Preview(models.Model):
    """What a draft edition would do to reports. It lapses if the draft or the current edition changes."""

    edition = models.OneToOneField(Edition, models.CASCADE, related_name="+")
    digest = models.CharField(max_length=64, help_text="Of the draft's cells.")
    against = models.ForeignKey(Edition, models.CASCADE, related_name="+")
    started_at = models.DateTimeField(auto_now_add=True)
    total = models.PositiveIntegerField(default=0, help_text="How many reports there are to assess.")
    done = models.PositiveIntegerField(default=0)
    batches = models.JSONField(null=True, help_text="The facilities that are yet to be assessed, in batches.")
    tally = models.JSONField(null=True, help_text="The running sums, which name no facility. Cleared at the end.")
    outcome = models.JSONField(null=True, help_text="Only what an admin may see. No facility's figures are stored.")
    has_failed = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"{self.done} of {self.total}"

    @property
    def is_running(self) -> bool:
        return self.outcome is None and not self.has_failed
