from django.db import models

from factors.models.rows._base import EditionRow, identified_by


class LikelySource(EditionRow):
    table_name = "likely-sources"

    industry = models.TextField()
    source = models.TextField()
    ask = models.TextField("question")
    substances = models.TextField(blank=True)
    to = models.TextField("emits to")
    techniques = models.TextField("techniques, best first", blank=True)
    processes = models.TextField(blank=True)
    kind = models.TextField(blank=True, default="")
    document = models.TextField(blank=True)
    note = models.TextField(blank=True)

    class Meta(EditionRow.Meta):
        constraints = identified_by("industry", "source")

    def __str__(self) -> str:
        return self.source
