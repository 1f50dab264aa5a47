"""The database itself refuses to change a published edition, whatever asks it to."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import DatabaseError, OperationalError, connection, transaction
from django.utils import timezone

from estimation.library.tables import TABLES
from factors.cells import cells_of
from factors.models import MODELS, Edition, Factor
from factors.shipped import shipped_library
from tests.factors.library import change, publish_draft


def run(sql):
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(sql)
        return cursor.rowcount


@pytest.mark.parametrize("is_withdrawn", [False, True])
def test_sql_cannot_change_a_published_row(edition, draft, is_withdrawn):
    if is_withdrawn:
        Edition.objects.filter(pk=edition.pk).update(withdrawn_at=timezone.now())

    for table, model in MODELS.items():
        name, columns = model._meta.db_table, [f'"{column}"' for column in TABLES[table].model_fields]
        for sql in [
            f"UPDATE {name} SET {columns[-1]} = 'changed' WHERE edition_id = {edition.pk}",
            f"UPDATE {name} SET position = 0 WHERE edition_id = {edition.pk}",
            f"UPDATE {name} SET edition_id = {draft.pk} WHERE edition_id = {edition.pk}",
            f"UPDATE {name} SET edition_id = {edition.pk} WHERE edition_id = {draft.pk}",
            f"DELETE FROM {name} WHERE edition_id = {edition.pk}",
            f"SET CONSTRAINTS ALL IMMEDIATE; TRUNCATE {name}",
            f"INSERT INTO {name} (edition_id, position, {', '.join(columns)}) VALUES ({edition.pk}, 0"
            + ", 'new'" * len(columns)
            + ")",
        ]:
            with pytest.raises(DatabaseError, match="rows of a published edition cannot be changed"):
                run(sql)
    assert cells_of(edition) == shipped_library().cells


@pytest.mark.parametrize(
    "sql",
    [
        "UPDATE factors_edition SET published_at = NULL",
        "UPDATE factors_edition SET name = 'Renamed'",
        "UPDATE factors_edition SET note = '', withdrawn_at = now()",
        "DELETE FROM factors_edition",
    ],
)
def test_sql_cannot_change_a_published_edition(edition, sql):
    with pytest.raises(DatabaseError, match="pgtrigger: Cannot"):
        run(sql)


def test_sql_cannot_change_who_made_a_published_change(edition):
    change("factors", "malt-kiln pm10", value="0.09")
    publish_draft()

    with pytest.raises(DatabaseError, match="rows of a published edition cannot be changed"):
        run("UPDATE factors_change SET made_by = 'Someone else'")


def test_there_is_one_draft_at_most(draft):
    with pytest.raises(DatabaseError, match="one_draft"), transaction.atomic():
        Edition.objects.create(name="Another")


def test_a_draft_can_be_changed_and_discarded(edition, draft):
    assert run(f"UPDATE factors_factor SET value = '1' WHERE edition_id = {draft.pk} AND position = 1") == 1
    assert cells_of(draft)["factors"][0]["value"] == "1"

    draft.delete()

    assert set(Factor.objects.values_list("edition", flat=True)) == {edition.pk}


def test_publishing_waits_for_a_change_in_progress(transactional_db, draft):
    def publish():
        try:
            run("SET lock_timeout = '50ms'")
            draft.publish()
        finally:
            connection.close()

    with transaction.atomic(), ThreadPoolExecutor() as pool:
        Factor.objects.filter(edition=draft, position=1).update(value="1")
        with pytest.raises(OperationalError, match="lock timeout"):
            pool.submit(publish).result()
