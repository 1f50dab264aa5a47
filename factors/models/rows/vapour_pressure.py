from django.db import models

from factors.models.rows._base import EditionRow, identified_by
from factors.models.rows.substances import Substance


class VapourPressure(EditionRow):
    table_name = "vapour-pressure"

    substance = models.TextField()
    a = models.TextField("constant a")
    b = models.TextField("constant b")
    c = models.TextField("constant c")
    min_k = models.TextField("lowest temperature, K")
    max_k = models.TextField("highest temperature, K")

    class Meta(EditionRow.Meta):
        constraints = identified_by("substance")

    def __str__(self) -> str:
        return self.edition.name_of(Substance, self.substance)
