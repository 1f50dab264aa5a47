from django.db import models

from factors.models.rows._base import NamedRow


class Process(NamedRow):
    table_name = "processes"

    industry = models.TextField()
    activity = models.TextField("measured against")
    fuels = models.TextField("fuels that it burns", blank=True)
    kind = models.TextField("kind of equipment", blank=True, default="")
    size = models.TextField(blank=True, default="")
    burner = models.TextField("burner or type", blank=True, default="")
    if_unsure = models.TextField("order of choice if unsure", blank=True, default="")
    to = models.TextField("emits to")
    forms_emissions = models.TextField()
    includes_fuel = models.TextField("includes the burner’s exhaust")
    measured_with = models.TextField("fuels that it was measured with", blank=True, default="")
    covers = models.TextField("includes or replaces", blank=True)
    defaults = models.TextField(blank=True)
    note = models.TextField(blank=True)

    class Meta(NamedRow.Meta):
        verbose_name_plural = "processes"
