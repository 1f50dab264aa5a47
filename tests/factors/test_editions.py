import csv
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.management import call_command
from django.db import connection
from django.utils import timezone

from estimation.library import BadLibrary
from estimation.library.tables import TABLES
from factors import shipped
from factors.cells import cells_of, fill
from factors.editions import library_of, load_shipped
from factors.models import MODELS, Edition, Factor, Fuel


def test_each_model_has_the_columns_of_its_table():
    assert list(MODELS) == list(TABLES)
    for table, model in MODELS.items():
        columns = {field.name for field in model._meta.fields}
        assert columns == {"id", "edition", "position", *TABLES[table].model_fields}
        (unique,) = model._meta.constraints
        assert unique.fields == ("edition", *TABLES[table].identified_by)


def test_the_library_in_the_database_is_the_shipped_files_cell_for_cell(edition):
    library = library_of(edition.pk)

    assert library.name == "Second edition"
    assert library.cells == shipped.shipped_library().cells
    for table in TABLES:
        with (shipped.FOLDER / f"{table}.csv").open(encoding="utf-8", newline="") as file:
            assert library.cells[table] == list(csv.DictReader(file))


def test_cells_keep_every_character(db):
    draft = Edition.objects.create(name="Draft")
    notes = ["\\N", "\\.", "tab\there", "two\r\nlines", " 'quoted' \"µg\" ", "%s", ""]
    fill(draft, {"fuels": [{"code": str(n), "name": "Fuel", "note": note} for n, note in enumerate(notes)]})

    assert [row["note"] for row in cells_of(draft)["fuels"]] == notes


def test_rows_come_in_order_of_position(draft):
    Fuel.objects.filter(edition=draft, code="diesel").update(position=0)

    assert list(library_of(draft.pk).fuels)[:2] == ["diesel", "natural-gas"]


def test_a_published_edition_is_read_once(edition, django_assert_num_queries):
    library = library_of(edition.pk)

    with django_assert_num_queries(0):
        assert library_of(edition.pk) is library


def test_a_draft_is_read_and_checked_each_time(draft):
    library_of(draft.pk)
    Factor.objects.filter(edition=draft, position=3).update(rating="Z")

    with pytest.raises(BadLibrary) as refusal:
        library_of(draft.pk)
    assert [problem.path for problem in refusal.value.problems] == [("factors", 2, "rating")]


def test_the_current_edition_is_the_last_published_that_is_not_withdrawn(edition, draft):
    assert Edition.objects.current() == edition
    draft.publish()
    assert Edition.objects.current() == draft
    Edition.objects.filter(pk=draft.pk).update(withdrawn_at=timezone.now())
    assert Edition.objects.current() == edition


def test_loading_again_changes_nothing(edition, capsys):
    call_command("load_library")

    assert capsys.readouterr().out == "“Second edition” is in the database.\n"
    assert Edition.objects.get() == edition
    assert Factor.objects.count() == len(shipped.shipped_library().cells["factors"])


def test_starts_at_the_same_moment_make_one_edition(transactional_db):
    call_command("flush", interactive=False)
    together = threading.Barrier(3)

    def start(_):
        try:
            connection.ensure_connection()
            together.wait(timeout=30)
            return cells_of(load_shipped())
        finally:
            connection.close()

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(start, range(3))) == [shipped.shipped_library().cells] * 3
    assert Edition.objects.get().state == "published"


def test_the_shipped_library_is_read_without_django():
    script = "import sys, factors.shipped as s; s.shipped_library(); sys.exit('django' in sys.modules)"

    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
