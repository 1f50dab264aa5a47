import os
import signal
import subprocess
import sys
from contextlib import suppress

import pytest
from django.core.management import call_command

from config import cli, presence
from config.commands.migrate import prepare_database
from config.errors import StartupError
from tests.config.databases import LATEST_BACKUP, empty_database


@pytest.fixture
def data(tmp_path):
    return tmp_path / "data"


@pytest.fixture
def command(data):
    def run(*arguments, **variables):
        environment = {"PATH": os.environ["PATH"], "NPI_DATA_DIR": str(data), **variables}
        return subprocess.run(
            [sys.executable, "manage.py", *arguments], env=environment, capture_output=True, text=True, check=False
        )

    return run


@pytest.fixture
def _in_this_process(data, monkeypatch):
    monkeypatch.setattr(os, "environ", {"NPI_DATA_DIR": str(data)})
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    monkeypatch.setattr("django.setup", lambda: None)


@pytest.mark.usefixtures("_in_this_process")
@pytest.mark.parametrize(
    "name",
    ["", "serve", "worker", "backup", "restore", "assess", "verify", "read-sds", "sign-in-link", "load-inventory"],
)
def test_help_starts_nothing(data, name, capsys):
    with suppress(SystemExit):
        cli.main([*name.split(), "--help"])
    assert capsys.readouterr().out.replace("_", "-").startswith(f"usage: npi-reporter {name}")
    assert not data.exists()


def test_check_starts_nothing(command, data):
    result = command("check")
    assert (result.returncode, data.exists()) == (0, False), result.stderr


def test_the_entry_point_imports_nothing_heavy():
    code = "import sys, config.cli as c; c.main(['--version']); print(*sys.modules)"
    version, *modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert version[0].isdigit()
    assert {"django", "psycopg", "pydantic"}.isdisjoint(modules)


@pytest.mark.parametrize("arguments", ["migrate", "sign_in_link a@example.com", "check --database default"])
def test_other_commands_need_the_database(arguments):
    assert cli.needs_database(arguments.split())


def test_the_models_match_their_migrations(db, capsys):
    call_command("makemigrations", dry_run=True)
    assert capsys.readouterr().out == "No changes detected\n"


def test_commands_run_the_private_cluster_and_back_it_up_before_migrating(command, data):
    restored = command("restore", LATEST_BACKUP)
    assert (restored.returncode, restored.stderr) == (0, "")
    assert str(data / "secret-key") in restored.stdout
    migrated = command("migrate", "sessions", "zero", "--skip-checks")
    assert (migrated.returncode, migrated.stderr) == (0, "")
    (backup,) = (data / "backups").iterdir()
    assert migrated.stdout.index(f"Backing up to {backup}") < migrated.stdout.index("Unapplying")
    assert not (data / "postgres" / "postmaster.pid").exists()


@pytest.mark.parametrize("port", ["http", "-1", "65536"])
def test_a_bad_port_is_refused(port, capsys):
    with pytest.raises(SystemExit):
        cli.main(["serve", f"--port={port}"])
    assert "is not a port" in capsys.readouterr().err


@pytest.mark.usefixtures("_in_this_process")
@pytest.mark.parametrize("arguments", ["serve --port=0", "worker"])
def test_a_bad_mail_server_stops_a_start_before_anything_is_made(data, arguments, capsys):
    os.environ["EMAIL_URL"] = "mail.invalid"
    assert (cli.main(arguments.split()), data.exists()) == (1, False)
    assert capsys.readouterr().err.startswith("npi-reporter: EMAIL_URL is not a mail server's address")


def test_a_bad_setting_is_explained_when_django_is_the_first_to_read_it(command, data):
    result = command("check", EMAIL_URL="mail.invalid")
    assert (result.returncode, data.exists()) == (1, False)
    assert result.stderr.startswith("npi-reporter: EMAIL_URL is not a mail server's address")


def test_a_database_that_is_not_there_is_explained(command, tmp_path):
    result = command("serve", "--port=0", DATABASE_URL=f"postgresql:///npi?host={tmp_path}")
    assert result.returncode == 1
    assert result.stderr.startswith("npi-reporter: Cannot prepare the database")
    assert "Traceback" not in result.stderr


def test_a_database_that_is_someone_elses_is_explained(django_db_setup, django_db_blocker, monkeypatch):
    monkeypatch.setattr(presence, "announce", lambda: None)
    with django_db_blocker.unblock(), empty_database(owned=False), pytest.raises(StartupError, match="user owns the"):
        prepare_database(None)
