"""`backup`, `restore` and upgrades. Most run in this process, on a database that DATABASE_URL names."""

import errno
import io
import os
import random
import signal
import subprocess
import sys
import tracemalloc
from pathlib import Path
from types import SimpleNamespace
from zipfile import ZipFile

import psycopg
import pytest
from django.core.management import call_command
from django.db import connection, transaction

from config import cli, presence, schema
from config.backups import archive, dumps, restore
from config.cluster import postgres
from config.commands import migrate
from config.errors import StartupError
from reporting.accounts import demo
from reporting.accounts.models import User
from reporting.reports.models import File
from tests.config.databases import LATEST_BACKUP, empty_database
from tests.config.processes import eventually


@pytest.fixture(scope="module")
def stored():
    with archive.opened(LATEST_BACKUP) as backup:
        yield backup


@pytest.fixture(scope="module")
def url(stored, django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), empty_database() as url:
        restore.restore(stored, overwrite=False)
        yield url


@pytest.fixture
def run(url, stored, tmp_path, monkeypatch, settings, capsys):
    """Run a command in an empty folder, and give all that it said. It must succeed unless it `fails`."""
    settings.SECRET_KEY = stored.key
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "environ", {**os.environ, "NPI_DATA_DIR": str(tmp_path / "data"), "SECRET_KEY": stored.key})
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    monkeypatch.setattr("django.setup", lambda: None)
    monkeypatch.setattr(presence, "PATIENCE", 0.3)

    def run(*arguments, fails=False):
        status, said = cli.main(list(map(str, arguments))), "".join(capsys.readouterr())
        assert status == int(fails), said
        return said

    return run


def altered(stored, path, *, sql=b"", **changes):
    origin = archive.BackupOrigin(**dict(stored.manifest) | changes)
    archive.write(Path(path), origin, stored.key, [sql], overwrite=True)
    return path


def test_a_backup_is_private_and_brings_the_site_back(run, stored, monkeypatch):
    commands, start = [], subprocess.Popen
    monkeypatch.setattr(subprocess, "Popen", lambda line, **rest: commands.append(line) or start(line, **rest))
    run("backup", "site.zip")
    assert [(path.name, path.stat().st_mode & 0o777) for path in Path().iterdir()] == [("site.zip", 0o600)]
    assert "pg_dump" in commands[-1][0]
    assert connection.settings_dict["PASSWORD"] not in str(commands)
    assert "exists already" in run("backup", "site.zip", fails=True)

    User.objects.create_user("later@example.com")
    assert "5 accounts and 5 submissions. To replace it, add --overwrite" in run("restore", "site.zip", fails=True)
    os.environ["SECRET_KEY"] = "another"
    assert "Restore with SECRET_KEY unset" in run("restore", "site.zip", "--overwrite", fails=True)
    assert User.objects.count() == 5

    del os.environ["SECRET_KEY"]
    assert "there is no key in" in run("backup", "keyless.zip", fails=True)
    Path("data/secret-key").write_text("the old key\n")
    assert "Restored 4 accounts and 5 submissions" in run("restore", "site.zip", "--overwrite")
    assert [path.read_text() for path in sorted(Path("data").iterdir())] == [f"{stored.key}\n", "the old key\n"]


def test_a_failed_backup_leaves_the_last_one_and_nothing_else(run, monkeypatch):
    def fill_the_disk(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    Path("site.zip").write_text("the last one")
    assert "cannot be written: No such file" in run("backup", "absent/site.zip", fails=True)
    assert "is a folder" in run("backup", ".", "--overwrite", fails=True)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fill_the_disk)
        assert "is full, so no backup was made" in run("backup", "site.zip", "--overwrite", fails=True)
    monkeypatch.setattr(dumps, "LEFT_OUT", ["such-option"])
    assert "pg_dump failed" in run("backup", "site.zip", "--overwrite", fails=True)
    monkeypatch.setattr(postgres, "installations", lambda program: [])
    assert "install postgresql-client-" in run("backup", "site.zip", "--overwrite", fails=True)
    del os.environ["DATABASE_URL"]
    assert "There is no database in" in run("backup", "site.zip", "--overwrite", fails=True)
    assert [path.read_text() for path in Path().rglob("*") if path.is_file()] == ["the last one"]


def test_a_name_that_is_taken_meanwhile_is_not_replaced(stored, tmp_path):
    path = tmp_path / "site.zip"
    with pytest.raises(StartupError, match="exists already"):
        archive.write(
            path,
            archive.BackupOrigin(**dict(stored.manifest)),
            "key",
            (path.write_text("theirs").to_bytes() for _ in "1"),
        )
    assert [each.read_text() for each in tmp_path.iterdir()] == ["theirs"]


def test_any_flipped_byte_and_any_cut_is_noticed(stored, tmp_path):
    whole = altered(stored, tmp_path / "site.zip", migrations=[]).read_bytes()
    flipped = [whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :] for at in range(len(whole))]
    for content in [*flipped, *(whole[:length] for length in range(40, len(whole))), whole + b"\n"]:
        with pytest.raises(StartupError, match="is damaged"):
            archive._check_whole(Path("site.zip"), io.BytesIO(content))


def test_an_unfit_file_is_refused_before_anything_is_made(run, stored, monkeypatch):
    Path("empty").touch()
    Path("cut").write_bytes(LATEST_BACKUP.read_bytes()[:-1000])
    with ZipFile("other.zip", "w") as other:
        other.writestr("manifest.json", "{}")
    with monkeypatch.context() as patch:
        patch.setattr(archive, "FORMAT", 2)
        altered(stored, "later-format")
    causes = {
        "absent": "cannot be opened",
        ".": "is not a file",
        "empty": "is not a backup",
        "other.zip": "is not a backup",
        "cut": "is damaged",
        "later-format": "made by a newer NPI Reporter",
        altered(stored, "later-version", version="100.0.0"): "made by a newer NPI Reporter, 100.0.0",
        altered(stored, "later-schema", migrations=["api.9999_next"]): "with the migration api.9999_next",
        altered(stored, "demo", demo=True): "cannot become a real site",
    }
    for file, cause in causes.items():
        assert cause in run("restore", file, "--overwrite", fails=True)
    assert "anyone can sign in to the demo" in run("restore", LATEST_BACKUP, "--overwrite", "--demo", fails=True)
    assert (Path("data").exists(), User.objects.count()) == (False, 4)


def test_the_demos_data_is_known_by_its_accounts(run):
    accounts = [demo.account_for(persona).pk for persona in demo.ROLES.values()]
    run("backup", "site.zip")
    User.objects.filter(pk__in=accounts).delete()
    assert "is a backup of a demo" in run("restore", "site.zip", "--overwrite", fails=True)


def test_a_failure_midway_changes_neither_data_nor_key(run, stored):
    del os.environ["SECRET_KEY"]
    sql = b"CREATE TABLE public.t (n int);\nCOPY public.t (n) FROM stdin;\n1\nsecret\tstuff\n\\.\n"
    said = run("restore", altered(stored, "bad.zip", sql=sql), "--overwrite", fails=True)
    assert "the database is as it was" in said
    assert "secret" not in said
    assert (User.objects.count(), list(Path("data").iterdir())) == (4, [])


def test_another_programs_tables_are_never_overwritten(run):
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("ALTER TABLE factors_edition RENAME TO ledger; DROP TABLE django_migrations")
        assert "not NPI Reporter's" in run("restore", LATEST_BACKUP, "--overwrite", fails=True)
        transaction.set_rollback(True)


def test_a_row_of_any_size_passes_in_pieces(run, monkeypatch):
    monkeypatch.setattr(dumps, "BLOCK", 4)
    assert b"".join(dumps._rows(io.BytesIO(b"abc\\\\.\n1\n\\.\nSELECT"))) == b"abc\\\\.\n1\n"
    monkeypatch.setattr(dumps, "BLOCK", archive.BLOCK)

    content = random.Random(0).randbytes(1000) * 10_000
    File.objects.create(digest="large", content=content)
    tracemalloc.start()
    try:
        run("backup", "site.zip")
        with archive.opened(Path("site.zip")) as backup, backup.dump() as sql, transaction.atomic():
            dumps.replace_with(sql)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < len(content)  # Which is half of its row.
    assert File.objects.get(digest="large").content == content
    File.objects.filter(digest="large").delete()


def test_an_idle_web_process_holds_off_a_restore_but_not_a_backup(run, url, settings):
    def locks():
        with connection.cursor() as cursor:
            query = "SELECT pid FROM pg_locks JOIN pg_stat_activity USING (pid) WHERE application_name LIKE %s"
            return cursor.execute(f"{query} AND datname = current_database()", [f"{presence.NAME}%"]).fetchall()

    code = "import config.wsgi, sys; print(flush=True); sys.stdin.read()"
    options = {"cwd": Path(__file__).parents[3], "env": os.environ, "stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", code], **options) as process:
        assert process.stdout.readline()
        lost = locks()
        connection.cursor().execute("SELECT pg_terminate_backend(%s, 5000)", lost[0])
        eventually(lambda: locks() not in ([], lost))
        assert "The database is in use" in run("restore", LATEST_BACKUP, "--overwrite", fails=True)
        run("backup", "site.zip")
        settings.SECRET_KEY = "another"
        assert "running with another secret key" in run("backup", "wrong.zip", fails=True)
    eventually(lambda: not locks())

    with psycopg.connect(url):
        assert "The database is in use" in run("restore", LATEST_BACKUP, "--overwrite", fails=True)
    with transaction.atomic():
        presence.exclude_others()
        with pytest.raises(StartupError, match="is being restored"):
            presence.announce()


def test_an_upgrade_is_backed_up_first_and_that_backup_is_migrated_when_restored(run, monkeypatch, tmp_path, capsys):
    def upgrade():
        with migrate.upgrading(SimpleNamespace(folder=tmp_path)):
            call_command("migrate", verbosity=0)

    monkeypatch.setattr(presence, "announce", lambda: None)
    latest, folder = schema.applied(), tmp_path / "backups"
    upgrade()
    assert not folder.exists()

    call_command("migrate", "sessions", "zero", verbosity=0)
    folder.write_text("in the way")
    with pytest.raises(StartupError, match="not upgraded, because it could not be backed up"):
        upgrade()
    assert schema.applied() != latest

    folder.unlink()
    migrate._back_up_before_upgrade(folder)
    (retried,) = folder.iterdir()
    retried.rename(folder / f"before-upgrade-20040101T000000Z-{retried.name[-12:]}")
    earlier = [f"before-upgrade-200{year}0101T000000Z-0000000{year}.zip" for year in (1, 2, 3)]
    for name in [*earlier, "mine.zip", ".before-upgrade-killed.partial"]:
        (folder / name).touch()
    upgrade()
    *kept, made, mine = sorted(folder.iterdir())
    assert [path.name for path in [*kept, mine]] == [*earlier[1:], "mine.zip"]
    assert f"Backing up to {made}" in capsys.readouterr().out

    with monkeypatch.context() as patch:
        patch.setattr(connection, "check_constraints", lambda: connection.cursor().execute("SELECT 1 / 0"))
        assert "the database is as it was" in run("restore", made, "--overwrite", fails=True)
    assert schema.applied() == latest
    run("restore", made, "--overwrite")
    assert schema.applied() == latest
    assert "django_session" in connection.introspection.table_names()


def test_a_newer_database_is_refused_until_an_older_backup_replaces_it(run, monkeypatch):
    monkeypatch.setattr(presence, "announce", lambda: None)
    with connection.cursor() as cursor:
        cursor.execute("INSERT INTO django_migrations (app, name, applied) VALUES ('api', '9999_next', now())")
        cursor.execute("CREATE TABLE api_next (user_id bigint REFERENCES accounts_user)")
    for command in ["migrate", "sign-in-link reporter@example.com"]:
        assert "belongs to a newer NPI Reporter" in run(*command.split(), fails=True)
    run("restore", LATEST_BACKUP, "--overwrite")
    migrate.refuse_newer_database()
    assert "api_next" not in connection.introspection.table_names()
