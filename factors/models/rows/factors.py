from django.db import models

from factors.models.rows._base import EditionRow, identified_by
from factors.models.rows.processes import Process
from factors.models.rows.substances import Substance


class Factor(EditionRow):
    table_name = "factors"

    process = models.TextField()
    substance = models.TextField()
    value = models.TextField("factor")
    unit = models.TextField()
    condensable = models.TextField("condensable part", blank=True, default="")
    total_particulate = models.TextField("is for total particulate", blank=True, default="")
    controlled = models.TextField("allows for a control device")
    rating = models.TextField()
    document = models.TextField()
    table = models.TextField("place in the document")
    document_id = models.TextField("id in the document", blank=True, default="")
    original_value = models.TextField(blank=True, default="")
    original_unit = models.TextField(blank=True, default="")
    standing = models.TextField()
    note = models.TextField(blank=True)
    caution = models.TextField(blank=True)

    class Meta(EditionRow.Meta):
        verbose_name = "emission factor"
        constraints = identified_by("process", "substance")

    def __str__(self) -> str:
        return f"{self.edition.name_of(Substance, self.substance)} from {self.edition.name_of(Process, self.process)}"
