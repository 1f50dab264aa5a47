"""A table is added by its class, its model, its file and a migration, and by nothing else."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from django.db import connection

ROOT = Path(__file__).parents[2]
ADDED = {
    "estimation/library/tables/bags.py": """
from estimation.core import kinds
from estimation.library.tables._base import TableRow

class Bag(TableRow):
    table_name = "filter-bags"
    about = "What filters are made of."
    summary = ("removal",)
    hints = {"removal": "When it is new."}
    references = {"device": "controls"}

    code: str
    name: str
    device: str
    removal: kinds.Percentage
""",
    "factors/models/rows/bags.py": """
from django.db import models
from factors.models.rows._base import NamedRow

class Bag(NamedRow):
    table_name = "filter-bags"

    device = models.TextField()
    removal = models.TextField()
""",
    "factors/data/filter-bags.csv": "code,name,device,removal\nfelt,Needle felt,fabric-filter,99 %\nb,B,other,5 %\n",
}
TRIAL = """
import django, sys
from django.conf import settings
settings.DATABASES["default"].update(eval(sys.argv[1]))
settings.SECRET_KEY, settings.ALLOWED_HOSTS = "for-tests-only", ["testserver"]
django.setup()
from django.core.management import call_command
from django.db import transaction
from django.test import Client
from estimation.library.tables.bags import Bag
from factors import editions, links
from factors.checks import faults_in
from reporting.accounts.models import User
from scripts import library_tables
from tests.factors.library import publish_draft, with_row
from tests.libraries import first_edition

with transaction.atomic():
    call_command("makemigrations", "factors", verbosity=0)
    call_command("migrate", "factors", verbosity=0)
    assert not editions.library_of(editions.Edition.objects.current().pk).table(Bag)
    assert not first_edition().table(Bag)
    editions.load_shipped()
    library = editions.library_of((edition := publish_draft()).pk)
    assert library.table(Bag)["felt"].removal.text == "99 %"
    assert [row["code"] for row in library.extract({"felt"})["filter-bags"]] == ["felt"]
    assert "filter-bags" not in library.extract(set())
    (fault,) = faults_in(with_row(library.cells, "filter-bags", "felt", device="sock"), library.cells)
    assert (fault.column, "not in the library" in fault.message) == ("device", True)
    assert "filter-bags.csv" in library_tables.tables()

    client = Client()
    client.force_login(User.objects.create_user("library@example.com", name="Admin", is_library_admin=True))
    for address, text in [
        (links.listing("filter-bags", q="needle"), "What filters are made of."),
        (links.editing("filter-bags", "felt"), "When it is new."),
        ("/library/?q=needle+felt", "99 %"),
        (f"/admin/factors/edition/{edition.pk}/filter-bags.csv", "felt,Needle felt"),
    ]:
        assert text in client.get(address, secure=True).getvalue().decode(), address
    transaction.set_rollback(True)
"""


def test_a_table_is_added_in_one_place(django_db_setup, tmp_path):
    for package in ("estimation", "factors"):
        shutil.copytree(ROOT / package, tmp_path / package)
    for path, text in ADDED.items():
        (tmp_path / path).write_text(text)
    database = {name: connection.settings_dict[name] for name in ("NAME", "USER", "PASSWORD", "HOST", "PORT")}
    paths = {"PYTHONPATH": f"{tmp_path}{os.pathsep}{ROOT}", "NPI_DATA_DIR": str(tmp_path / "data")}

    command = [sys.executable, "-c", TRIAL, repr(database | {"OPTIONS": {}})]
    trial = subprocess.run(command, cwd=tmp_path, env=os.environ | paths, capture_output=True, text=True, check=False)

    assert trial.returncode == 0, trial.stderr
