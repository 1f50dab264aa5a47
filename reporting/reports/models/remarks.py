"""What people write about a report's figures."""

import re

from django.db import models

from reporting.reports.models.report import Report
from reporting.reports.models.rows import Answers


def is_reason(text: str) -> bool:
    """Whether it has two different words, which a mark made only to get past a check does not."""
    return len(set(re.findall(r"[^\W\d_]{2,}", text.casefold()))) >= 2


class Reason(models.Model):
    """Why a reportable substance has no figure."""

    report = models.ForeignKey(Report, models.CASCADE, related_name="reasons", db_index=False)
    substance = models.TextField()
    zero = models.BooleanField(help_text="There is no emission. Otherwise, there is no way to estimate it.")
    reason = models.TextField(max_length=4000)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["report", "substance"], name="one_reason_for_each_substance")]

    def __str__(self) -> str:
        return self.reason

    @property
    def data(self) -> Answers:
        return {"substance": self.substance, "zero": self.zero, "reason": self.reason}


class Explanation(models.Model):
    """What a reporter says about a warning. It holds only while the warning rests on the same figures."""

    report = models.ForeignKey(Report, models.CASCADE, related_name="explanations", db_index=False)
    finding = models.TextField(help_text="The finding's key.")
    basis = models.TextField(blank=True)
    text = models.TextField(max_length=4000)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["report", "finding"], name="one_explanation_for_each_finding")]

    def __str__(self) -> str:
        return self.text


class Comment(models.Model):
    """A regulator's question about one substance or source of a submitted version, and the facility's answer.

    The facility sees it once that version is returned. The regulator sees the answer once the next is submitted.
    """

    report = models.ForeignKey(Report, models.PROTECT, related_name="comments")
    version = models.PositiveSmallIntegerField()
    substance = models.TextField(blank=True)
    source = models.TextField(blank=True, help_text="The source's key.")
    about = models.TextField(help_text="The name of that substance or source, as it was in that version.")
    author = models.TextField()
    written_at = models.DateTimeField(auto_now_add=True)
    text = models.TextField(max_length=4000)
    is_sent = models.BooleanField(default=False, help_text="Set when its version is returned.")
    answer = models.TextField(max_length=4000, blank=True)
    answered_by = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.text
