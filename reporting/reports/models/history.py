from django.db import models

from reporting.reports.models.report import Report


class Edit(models.Model):
    """One save of a draft: who made it, when, and each answer that it changed."""

    report = models.ForeignKey(Report, models.CASCADE, related_name="edits")
    made_at = models.DateTimeField(auto_now_add=True)
    made_by = models.TextField()
    differences = models.JSONField(help_text="Each is a place, a label, and the text before and after.")

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.made_by}, {self.made_at}"
