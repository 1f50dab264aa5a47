from django.db import models

from reporting.submissions.models import Submission


class Recheck(models.Model):
    """What one version of the method gives for a submission's inputs. The submission itself never changes."""

    submission = models.ForeignKey(Submission, models.CASCADE, related_name="rechecks", db_index=False)
    method = models.PositiveSmallIntegerField()
    differences = models.JSONField(default=list, help_text="Each is a figure's name, and its value then and now.")
    errors = models.JSONField(default=list, help_text="The questions and other errors that the method now raises.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["submission", "method"], name="one_recheck_for_each_method")]

    def __str__(self) -> str:
        return f"Submission {self.submission_id} under method {self.method}"

    @property
    def differs(self) -> bool:
        return bool(self.differences or self.errors)
