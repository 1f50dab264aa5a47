from collections.abc import Iterator
from typing import Generic, TypeVar

from django.db.models import Model, QuerySet

M = TypeVar("M", bound=Model)

PAGE_SIZE = 20


class Page(Generic[M]):
    """A page of a list. It reads one row too many to learn whether there is a next, as counting them all is slow."""

    def __init__(self, rows: QuerySet[M], number: int):
        start = (number - 1) * PAGE_SIZE
        found = list(rows[start : start + PAGE_SIZE + 1])
        self.rows = found[:PAGE_SIZE]
        self.number = number
        self.has_previous, self.has_next = number > 1, len(found) > PAGE_SIZE
        self.has_other_pages = self.has_previous or self.has_next

    def __iter__(self) -> Iterator[M]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)
