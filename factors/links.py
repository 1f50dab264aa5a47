"""A row's two addresses: where anyone reads it in one edition, and where an admin edits it in the draft."""

from functools import lru_cache

from django.contrib.admin.utils import quote
from django.urls import reverse

from factors.models import MODELS

_kept = lru_cache(maxsize=4096)  # One page may link to a thousand rows.


def reading(edition_id: int, table: str, identity: str) -> str:
    return reverse("library:row", args=[edition_id, table, identity])


@_kept
def editing(table: str, identity: str, action: str = "change") -> str:
    """It names no edition and no database key, so it still works after a draft is made, published or discarded."""
    return reverse(_route(table, action), args=[quote(identity)])


@_kept
def adding(table: str, /, **cells: str) -> str:
    return reverse(_route(table, "add"), query=cells)


@_kept
def listing(table: str, /, **filters: str | int) -> str:
    return reverse(_route(table, "changelist"), query=filters)


def _route(table: str, action: str) -> str:
    return f"admin:factors_{MODELS[table]._meta.model_name}_{action}"
