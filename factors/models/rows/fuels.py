from django.db import models

from factors.models.rows._base import NamedRow


class Fuel(NamedRow):
    table_name = "fuels"

    form_group = models.TextField("group on the NPI form", blank=True)
    density = models.TextField(blank=True)
    density_range = models.TextField(blank=True)
    energy_content = models.TextField(blank=True)
    energy_content_range = models.TextField(blank=True)
    voc_percent = models.TextField("VOC, %", blank=True)
    sulfur_percent = models.TextField("sulfur, %", blank=True)
    document = models.TextField(blank=True)
    note = models.TextField(blank=True)
