from django.db import models

from factors.models.rows._base import NamedRow


class Industry(NamedRow):
    table_name = "industries"

    anzsic = models.TextField("ANZSIC 2006 class", blank=True)
    anzsic_name = models.TextField("name of the class", blank=True)
    anzsic_1993 = models.TextField("ANZSIC 1993 class", blank=True)
    document = models.TextField(blank=True)

    class Meta(NamedRow.Meta):
        verbose_name_plural = "industries"
