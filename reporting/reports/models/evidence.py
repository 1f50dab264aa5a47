import pgtrigger
from django.db import models

from reporting.reports.models.report import Report
from reporting.reports.models.rows import Estimate, Material, Source


class File(models.Model):
    """The bytes of an upload, kept once under their hash for as long as any draft or submission names them."""

    digest = models.CharField(max_length=64, primary_key=True)
    content = models.BinaryField()

    class Meta:
        triggers = [pgtrigger.Protect(name="never_changed", operation=pgtrigger.Update)]

    def __str__(self) -> str:
        return self.digest


class Evidence(models.Model):
    """A test report, a bill or an approval letter, attached to a source or an estimate; or a material's sheet."""

    report = models.ForeignKey(Report, models.CASCADE, related_name="evidence")
    source = models.ForeignKey(Source, models.CASCADE, related_name="+", null=True, blank=True)
    material = models.ForeignKey(Material, models.CASCADE, related_name="+", null=True, blank=True)
    estimate = models.ForeignKey(Estimate, models.SET_NULL, related_name="+", null=True, blank=True)
    file = models.ForeignKey(File, models.PROTECT, related_name="evidence")
    name = models.CharField(max_length=200)
    size = models.PositiveIntegerField(help_text="In bytes.")

    class Meta:
        ordering = ["pk"]
        verbose_name_plural = "evidence"

    def __str__(self) -> str:
        return self.name

    @property
    def holder(self) -> Source | Material:
        holder = self.source or self.material
        assert holder is not None
        return holder
