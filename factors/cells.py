"""An edition's rows as plain text cells, which is how they are checked, compared, exported and hashed."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from functools import lru_cache

from django.db import connection, models

from estimation.library import Cells
from estimation.library.tables import TABLES, RowCells
from factors.models import MODELS, Edition


def cells_of(edition: Edition) -> Cells:
    return {
        table: list(model.objects.filter(edition=edition).values(*TABLES[table].model_fields))
        for table, model in MODELS.items()
    }


@lru_cache(maxsize=3)
def published_cells(edition: Edition) -> Cells:
    """A published edition cannot change, so the admin's pages share one copy. Do not alter it."""
    return cells_of(edition)


def by_identity(table: str, cells: Cells) -> dict[str, RowCells]:
    identity_in = TABLES[table].identity_in
    return {identity_in(row): row for row in cells.get(table, ())}


def without_stale_original(row: dict[str, str], old: RowCells) -> dict[str, str]:
    """A factor that was changed while its original was not can no longer claim to be converted from it."""
    original = ("original_value", "original_unit")
    changed = {column for column in ("value", "unit", *original) if row.get(column) != old.get(column)}
    is_stale = row.get("original_value") and changed and changed.isdisjoint(original)
    return row | dict.fromkeys(original, "") if is_stale else row


def digest_of(cells: Cells) -> str:
    return hashlib.sha256(json.dumps(cells, sort_keys=True).encode()).hexdigest()


def fill(draft: Edition, cells: Cells) -> None:
    """Make each of these tables in a draft hold just these rows. Those that are there already are left alone."""
    for table, rows in cells.items():
        model, columns = MODELS[table], list(TABLES[table].model_fields)
        held = model.objects.filter(edition=draft)
        unwanted = {row[1:]: row[0] for row in held.values_list("pk", "position", *columns)}
        wanted = [(position, *(row.get(column, "") for column in columns)) for position, row in enumerate(rows, 1)]
        missing = [(draft.pk, *row) for row in wanted if unwanted.pop(row, None) is None]
        held.filter(pk__in=unwanted.values()).delete()
        insert(model, ["edition_id", "position", *columns], missing)


def insert(model: type[models.Model], columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """With COPY, which takes under half the time of `bulk_create`."""
    quoted = connection.ops.quote_name
    statement = f"COPY {quoted(model._meta.db_table)} ({', '.join(map(quoted, columns))}) FROM STDIN"
    with connection.cursor() as cursor, connection.wrap_database_errors, cursor.copy(statement) as copy:
        for row in rows:
            copy.write_row(row)
