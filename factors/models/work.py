"""What admins have done to an edition, and what they are about to do."""

from django.db import models

from factors.models.editions import Edition
from factors.models.rows import frozen_once_published


class Change(models.Model):
    """One row added, changed or removed. With no `identity`, a table's rows were put in another order."""

    edition = models.ForeignKey(Edition, models.CASCADE, related_name="changes")
    table = models.TextField()
    identity = models.TextField(blank=True)
    summary = models.TextField(help_text="The cells that changed, from what and to what.")
    made_by = models.TextField()
    made_at = models.DateTimeField()

    class Meta:
        ordering = ["pk"]
        triggers = frozen_once_published()

    def __str__(self) -> str:
        return self.summary


class Upload(models.Model):
    """Tables that were read from files, and wait for an admin to look over what they would change."""

    made_at = models.DateTimeField(auto_now_add=True)
    names = models.TextField(help_text="Of the files.")
    tables = models.JSONField(help_text="For each table, its rows and where each was found.")
    remarks = models.JSONField(help_text="What was passed over.")
    keeps_other_rows = models.BooleanField()

    def __str__(self) -> str:
        return self.names
