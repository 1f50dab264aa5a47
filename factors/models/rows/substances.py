from django.db import models

from factors.models.rows._base import NamedRow


class Substance(NamedRow):
    table_name = "substances"

    cas = models.TextField("CAS number", blank=True)
    categories = models.TextField()
    voc = models.TextField("counts as a VOC")
    molar_mass = models.TextField("molar mass, g/mol", blank=True)
    aliases = models.TextField("synonyms", blank=True)
    standing = models.TextField()
    note = models.TextField(blank=True)
