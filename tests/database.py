"""The tests' database: migrated and given the shipped library once, then copied for each run."""

import fcntl
import hashlib
import shutil
import subprocess
import time
from contextlib import closing, contextmanager
from pathlib import Path

import dj_database_url
import platformdirs
from django.core.management import call_command
from django.db import connection, transaction

from config.cluster.postgres import installations
from config.cluster.private import Cluster
from factors.editions import load_shipped

ROOT = Path(__file__).parents[1]
TEMPLATES = platformdirs.user_cache_path("npi-reporter") / "test-clusters"
KEPT_FOR = 24 * 3600  # Seconds since a template was last used.
REFILL = "DELETE FROM {table}; INSERT INTO {table} OVERRIDING SYSTEM VALUE TABLE pristine.{table}"
MADE_FROM = [
    "estimation/library/*.py",
    "estimation/readers/library_folder.py",
    "factors/*.py",
    "factors/data/**/*.*",
    "factors/migrations/*.py",
    "reporting/*/migrations/*.py",
    "requirements/run.txt",
    "tests/database.py",
]


@contextmanager
def running(folder):
    """Point Django at a cluster of this run's own. Runs that need the same template wait while one makes it."""
    cluster, template = Cluster(folder, durable=False), TEMPLATES / _fingerprint()
    template.mkdir(parents=True, exist_ok=True)
    template.touch()
    with (template / "lock").open("a") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if (template / "postgres").exists():
            _copy(template / "postgres", cluster.data)
        else:
            _make(template, cluster)
    with _connected(cluster):
        yield


def reset():
    """Undo a test that committed. Sequences run on, so that no cache meets a key twice."""
    run(REFILL.format(table=table) for table in _tables())


def run(statements):
    """With the triggers off, since they refuse to remove a submission or a published edition."""
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(";".join(["SET LOCAL session_replication_role = replica", *statements]))


def _make(template, cluster):
    with _connected(cluster):
        call_command("migrate", interactive=False, verbosity=0)
        load_shipped()
        with connection.cursor() as cursor:
            copies = [f"CREATE TABLE pristine.{name} AS TABLE {name}" for name in _tables()]
            cursor.execute(";".join(["CREATE SCHEMA pristine", *copies]))
    shutil.rmtree(template / "partial", ignore_errors=True)
    _copy(cluster.data, template / "partial")
    (template / "partial").rename(template / "postgres")
    for other in TEMPLATES.iterdir():
        if other.stat().st_mtime < time.time() - KEPT_FOR:
            shutil.rmtree(other, ignore_errors=True)


@contextmanager
def _connected(cluster):
    with cluster.running(), closing(connection):
        connection.settings_dict.update(dj_database_url.parse(cluster.url, conn_max_age=None), OPTIONS={})
        yield


def _tables():
    return connection.introspection.table_names()


def _copy(source, target):
    subprocess.run(["cp", "-a", source, target], check=True)  # Unlike shutil, it keeps the owner.


def _fingerprint():
    digest = hashlib.sha256(repr(installations()[:1]).encode())
    for path in sorted(path for pattern in MADE_FROM for path in ROOT.glob(pattern)):
        digest.update(bytes(path.relative_to(ROOT)) + path.read_bytes())
    return digest.hexdigest()[:16]
