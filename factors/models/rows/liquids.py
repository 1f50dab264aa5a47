from django.db import models

from factors.models.rows._base import EditionRow, NamedRow, identified_by


class Liquid(NamedRow):
    table_name = "liquids"

    aliases = models.TextField("other names", blank=True)
    cas = models.TextField("CAS number", blank=True)
    substance = models.TextField("NPI substance", blank=True)
    voc = models.TextField("counts as a VOC")
    molar_mass = models.TextField("molar mass, g/mol")
    density = models.TextField(blank=True)
    a = models.TextField("constant a")
    b = models.TextField("constant b")
    c = models.TextField("constant c")
    min_k = models.TextField("lowest temperature, K")
    max_k = models.TextField("highest temperature, K")
    guide = models.TextField("guides other curves", blank=True)
    document = models.TextField()
    standing = models.TextField()
    caution = models.TextField(blank=True)
    note = models.TextField(blank=True)


class PetroleumLiquid(NamedRow):
    table_name = "petroleum-liquids"

    voc = models.TextField("counts as a VOC")
    molar_mass = models.TextField("molar mass of the liquid, g/mol")
    vapour_molar_mass = models.TextField("molar mass of the vapour, g/mol")
    density = models.TextField()
    a = models.TextField("constant a")
    b = models.TextField("constant b")
    document = models.TextField()
    standing = models.TextField()
    note = models.TextField(blank=True)


class ProfileShare(EditionRow):
    table_name = "liquid-profiles"

    profile = models.TextField()
    substance = models.TextField()
    name = models.TextField("name of the profile")
    share = models.TextField()
    document = models.TextField()
    standing = models.TextField()

    class Meta(EditionRow.Meta):
        constraints = identified_by("profile", "substance")
