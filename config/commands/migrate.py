"""Brings the database up to date, as `serve`, `worker` and `migrate` do, after backing up the private cluster."""

import hashlib
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from importlib.metadata import version
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.db import DatabaseError, connection
from django.db.models.signals import pre_migrate
from django.utils import timezone

from config import presence, schema
from config.backups.archive import PARTIAL
from config.backups.backup import back_up
from config.cluster.private import Cluster
from config.errors import StartupError

BACKUPS_KEPT = 3


def prepare_database(cluster: Cluster | None) -> None:
    if cluster and (advice := cluster.advice()):
        print(advice, file=sys.stderr, flush=True)
    with upgrading(cluster):
        call_command("migrate", interactive=False, verbosity=0)
    call_command("load_library", verbosity=0)
    call_command("recheck_submissions", verbosity=0)
    if settings.DEMO:
        call_command("load_demo", verbosity=0)


@contextmanager
def upgrading(cluster: Cluster | None) -> Iterator[None]:
    """Make it safe to migrate. Starts that share a database take turns: each has it until its connection closes."""

    def back_up_first(plan: Sequence[object], **_: object) -> None:
        if cluster and plan and schema.applied():
            _back_up_before_upgrade(cluster.folder / "backups")

    any_one_app = apps.get_app_config("factors")
    pre_migrate.connect(back_up_first, any_one_app)
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(hashtext('npi-reporter prepare'))")
        presence.announce()
        refuse_newer_database()
        yield
    except DatabaseError as error:
        raise StartupError(
            f"Cannot prepare the database: {str(error).strip()}\n"
            "If you set DATABASE_URL, check that the server is running and that the user owns the database."
        ) from None
    finally:
        pre_migrate.disconnect(back_up_first, any_one_app)


def join() -> None:
    """For a web process that `serve` did not start. It can start while the server is down."""
    presence.announce()
    with suppress(DatabaseError), closing(connection):  # Processes that are forked from this one must not share it.
        refuse_newer_database()


def refuse_newer_database() -> None:
    if unknown := schema.unknown(schema.applied()):
        raise StartupError(
            f"The database belongs to a newer NPI Reporter than this one ({version('npi-reporter')}), which lacks the "
            f"migration {unknown[0]}. Nothing was changed.\n"
            "Install the newer version again. Or, to go back and lose what was entered since, restore the backup "
            "from before the upgrade with `npi-reporter restore FILE --overwrite`."
        )


def _back_up_before_upgrade(folder: Path) -> None:
    """One backup is kept of each state of the schema, lest the retries of a failing upgrade push out the good one."""
    state = hashlib.sha256(" ".join(schema.applied()).encode()).hexdigest()[:8]
    path = folder / f"before-upgrade-{timezone.now():%Y%m%dT%H%M%SZ}-{state}.zip"
    try:
        folder.mkdir(mode=0o700, exist_ok=True)
        for abandoned in folder.glob(f".before-upgrade-*{PARTIAL}"):
            abandoned.unlink()
        print(f"Backing up to {path} before upgrading the database.", flush=True)
        back_up(path, overwrite=True)
    except (StartupError, OSError) as error:
        raise StartupError(f"The database was not upgraded, because it could not be backed up first. {error}") from None

    earlier = sorted(set(folder.glob("before-upgrade-*Z-????????.zip")) - {path}, reverse=True)
    kept = [each for each in earlier if not each.stem.endswith(state)][: BACKUPS_KEPT - 1]
    for each in set(earlier) - set(kept):
        each.unlink()
