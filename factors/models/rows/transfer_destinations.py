from django.db import models

from factors.models.rows._base import NamedRow


class TransferDestination(NamedRow):
    table_name = "transfer-destinations"

    mandatory = models.TextField()
    standing = models.TextField()
