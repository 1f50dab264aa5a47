from django.db import models

from factors.models.rows._base import EditionRow, NamedRow, identified_by


class TankPaint(NamedRow):
    table_name = "tank-paints"

    new = models.TextField("absorptance when new")
    average = models.TextField("absorptance on average")
    aged = models.TextField("absorptance when aged")
    document = models.TextField()
    standing = models.TextField()
    note = models.TextField(blank=True)


class RimSeal(NamedRow):
    table_name = "tank-rim-seals"

    still = models.TextField("loss in still air, KRa")
    windy = models.TextField("loss by wind, KRb")
    exponent = models.TextField("exponent, n")
    document = models.TextField()
    standing = models.TextField()
    note = models.TextField(blank=True)


class DeckFitting(EditionRow):
    table_name = "tank-deck-fittings"

    fitting = models.TextField()
    name = models.TextField()
    still = models.TextField("loss in still air, KFa")
    windy = models.TextField("loss by wind, KFb")
    exponent = models.TextField("exponent, m")
    document = models.TextField()
    standing = models.TextField()
    note = models.TextField(blank=True)

    class Meta(EditionRow.Meta):
        constraints = identified_by("fitting")

    def __str__(self) -> str:
        return self.name


class FillingMethod(NamedRow):
    table_name = "filling-methods"

    saturation = models.TextField("saturation factor")
    document = models.TextField()
    standing = models.TextField()


class LeakFactor(NamedRow):
    table_name = "leak-factors"

    rate = models.TextField("leak rate", blank=True)
    document = models.TextField()
    standing = models.TextField()
    caution = models.TextField(blank=True)


class DustEquation(NamedRow):
    table_name = "dust-equations"

    equation = models.TextField(blank=True)
    k = models.TextField("constant k")
    a = models.TextField("exponent a", blank=True)
    b = models.TextField("exponent b", blank=True)
    silt = models.TextField("tested silt, %", blank=True)
    silt_loading = models.TextField("tested silt loading, g/m²", blank=True)
    moisture = models.TextField("tested moisture, %", blank=True)
    vehicle_mass = models.TextField("tested vehicle mass, short tons", blank=True)
    wind = models.TextField("tested wind, m/s", blank=True)
    document = models.TextField()
    standing = models.TextField()
    note = models.TextField(blank=True)
