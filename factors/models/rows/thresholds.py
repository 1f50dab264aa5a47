from django.db import models

from factors.models.rows._base import EditionRow, identified_by


class Threshold(EditionRow):
    table_name = "thresholds"

    category = models.TextField()
    measure = models.TextField()
    limit = models.TextField()
    document = models.TextField()

    class Meta(EditionRow.Meta):
        constraints = identified_by("category", "measure")

    def __str__(self) -> str:
        return f"Category {self.category}: {self.limit}"
