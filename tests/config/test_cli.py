import os
import subprocess
import sys

import psycopg
import pytest

from config import cli
from config.cluster import Cluster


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


@pytest.mark.parametrize(
    "arguments",
    [
        "--help",
        "--version",
        "serve --help",
        "worker -h",
        "assess --help",
        "sign-in-link -h",
        "load-inventory -h",
        "verify -h",
        "check",
    ],
)
def test_some_commands_start_nothing(command, data, arguments):
    result = command(*arguments.split())
    assert result.returncode == 0, result.stderr
    assert result.stdout
    assert not data.exists()


def test_the_entry_point_imports_nothing_heavy():
    code = "import sys, config.cli; print({'django', 'psycopg', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


@pytest.mark.parametrize("arguments", ["migrate", "sign_in_link a@example.com", "check --database default"])
def test_other_commands_need_the_database(arguments):
    assert cli.needs_database(arguments.split())


def test_the_models_match_their_migrations(command, data):
    result = command("makemigrations", "--check", "--dry-run")
    assert (result.returncode, result.stderr) == (0, ""), result.stdout
    assert (data / "postgres" / "PG_VERSION").exists()
    assert not (data / "postgres" / "postmaster.pid").exists()


@pytest.mark.parametrize("port", ["http", "-1", "65536"])
def test_a_bad_port_is_refused(port, capsys):
    with pytest.raises(SystemExit):
        cli.main(["serve", f"--port={port}"])
    assert "is not a port" in capsys.readouterr().err


@pytest.mark.parametrize("arguments", ["serve --port=0", "worker", "check"])
def test_a_bad_mail_server_stops_a_start_before_anything_is_made(command, data, arguments):
    result = command(*arguments.split(), EMAIL_URL="mail.invalid")
    assert (result.returncode, result.stderr.partition(". ")[0]) == (
        1,
        "npi-reporter: EMAIL_URL is not a mail server's address",
    )
    assert not data.exists()


def test_a_database_that_is_not_there_is_explained(command, tmp_path):
    result = command("serve", "--port=0", DATABASE_URL=f"postgresql:///npi?host={tmp_path}")
    assert result.returncode == 1
    assert result.stderr.startswith("npi-reporter: Cannot prepare the database")
    assert "Traceback" not in result.stderr


def test_a_database_that_is_someone_elses_is_explained(command, tmp_path):
    with Cluster(tmp_path, durable=False).running() as cluster:
        with psycopg.connect(cluster.url) as connection:
            connection.execute("CREATE ROLE guest LOGIN; REVOKE CREATE ON SCHEMA public FROM PUBLIC")
        result = command("serve", "--port=0", DATABASE_URL=cluster.url.replace("npi_reporter@", "guest@"))
    assert result.returncode == 1
    assert "check that the server is running and that the user owns the database" in result.stderr
    assert "Traceback" not in result.stderr
