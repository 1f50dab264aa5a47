"""Between an edition's rows in the database and the `Library` that the calculation reads."""

import hashlib
import json

from django.db import connection, transaction

from estimation.library import Cells, Library
from estimation.tables import TABLES
from factors.models import MODELS, Edition
from factors.shipped import shipped_library

_frozen: dict[int, Library] = {}


def library_of(edition_id: int) -> Library:
    """A published edition cannot change, so a process reads it only once. A draft is read afresh each time."""
    if library := _frozen.get(edition_id):
        return library
    edition = Edition.objects.get(pk=edition_id)
    library = Library(cells_of(edition), edition.name)
    if edition.is_frozen:
        _frozen[edition_id] = library
    return library


def cells_of(edition: Edition) -> Cells:
    return {
        table: list(model.objects.filter(edition=edition).values(*TABLES[table].model_fields))
        for table, model in MODELS.items()
    }


def fill(draft: Edition, cells: Cells) -> None:
    """Give an empty draft its rows, with COPY, which takes under half the time of `bulk_create`."""
    quoted = connection.ops.quote_name
    with connection.cursor() as cursor:
        for table, rows in cells.items():
            columns = TABLES[table].model_fields
            target = f"{quoted(MODELS[table]._meta.db_table)} (edition_id, position, {', '.join(map(quoted, columns))})"
            with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for position, row in enumerate(rows, 1):
                    copy.write_row([draft.pk, position, *(row.get(column, "") for column in columns)])


@transaction.atomic
def load_shipped() -> Edition:
    """The edition that holds the product's own data, which is made if need be.

    It is published only in a database that has no published edition: an upgrade must not change anyone's figures.
    Of two processes that start at once, the second waits on the digest's unique index, then finds the first's edition.
    """
    library = shipped_library()
    edition, is_new = Edition.objects.get_or_create(
        shipped_digest=_digest(library.cells), defaults={"name": library.name, "note": "Shipped with NPI Reporter."}
    )
    if is_new:
        fill(edition, library.cells)
        if not Edition.objects.filter(published_at__isnull=False).exists():
            edition.publish()
    return edition


def _digest(cells: Cells) -> str:
    return hashlib.sha256(json.dumps(cells, sort_keys=True).encode()).hexdigest()
