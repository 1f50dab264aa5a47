from django.db import models

from factors.models.rows._base import NamedRow


class SourceKind(NamedRow):
    table_name = "source-kinds"

    heading = models.TextField(blank=True)
    examples = models.TextField(blank=True)
    to = models.TextField("usually emits to")
    equipment = models.TextField(blank=True)
    techniques = models.TextField("techniques, best first", blank=True)
    substances = models.TextField("always may emit", blank=True)
    releases = models.TextField("releases from its materials")

    class Meta(NamedRow.Meta):
        verbose_name = "kind of source"
        verbose_name_plural = "kinds of source"
