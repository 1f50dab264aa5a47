"""Finding rows by the words in a search box."""

from django.contrib.postgres.indexes import GinIndex, OpClass
from django.db.models import Q
from django.db.models.functions import Upper


def matching(text: str, *fields: str) -> Q:
    """Each word is in one of these fields, in any case."""
    return Q(*(Q(*((f"{field}__icontains", word) for field in fields), _connector=Q.OR) for word in text.split()))


def search_index(name: str, *fields: str) -> GinIndex:
    """What `matching` needs on a large table. It keeps no pending list, which each search would have to read."""
    return GinIndex(*(OpClass(Upper(field), name="gin_trgm_ops") for field in fields), name=name, fastupdate=False)
