from django.db import models

from factors.models.rows._base import NamedRow


class Device(NamedRow):
    table_name = "controls"

    applies_to = models.TextField("removes", blank=True)
    default_removal = models.TextField(blank=True)
    ducted = models.TextField("needs a duct", blank=True, default="")
    passes_fine_dust = models.TextField(blank=True, default="")
    document = models.TextField(blank=True)
    note = models.TextField(blank=True)

    class Meta(NamedRow.Meta):
        verbose_name = "control device"
