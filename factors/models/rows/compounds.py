from django.db import models

from factors.models.rows._base import EditionRow, identified_by


class Compound(EditionRow):
    table_name = "compounds"

    cas = models.TextField("CAS number")
    name = models.TextField()
    formula = models.TextField(blank=True)
    substances = models.TextField("counts toward")
    other_cas = models.TextField("other CAS numbers", blank=True)

    class Meta(EditionRow.Meta):
        constraints = identified_by("cas")

    def __str__(self) -> str:
        return self.name
