"""`npi-reporter restore`: puts a backup's data and secret key in place of the site's, or else changes nothing."""

import argparse
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from importlib.metadata import version
from pathlib import Path

import django
import psycopg
from django.core.management import call_command
from django.core.management.commands import migrate
from django.db import DatabaseError, connection, transaction
from django.utils import timezone

from config import presence, schema
from config.backups import archive, dumps
from config.backups.archive import Backup
from config.environment import data_folder, provisioned
from config.errors import StartupError
from config.exposure import is_demo

UPGRADE = "Upgrade this one, then restore it."
OUR_TABLE = "factors_edition"
COUNTED = {"accounts_user": "account", "submissions_submission": "submission"}


def main(argv: list[str]) -> int:
    description = "Put a backup's data and secret key in place. The site must be stopped."
    parser = argparse.ArgumentParser("npi-reporter restore", description=description)
    parser.add_argument("file", type=Path, metavar="FILE", help="a file that `npi-reporter backup` made")
    parser.add_argument("--overwrite", action="store_true", help="replace the data that is there, which is lost")
    parser.add_argument("--demo", action="store_true", help="restore the demo, from a backup of a demo")
    options = parser.parse_args(argv)
    if options.demo:
        os.environ["NPI_DEMO"] = "1"

    with archive.opened(options.file) as backup:
        _require_no_later_version(backup)
        _require_same_kind_of_site(backup)
        key_file = _place_for_key(backup)
        os.environ["SECRET_KEY"] = backup.key
        with provisioned():
            django.setup()
            _require_known_migrations(backup)
            with _keeping(backup.key, key_file) if key_file else nullcontext():
                held = restore(backup, overwrite=options.overwrite)
    print(f"Restored {held}, as at {timezone.localtime(backup.manifest.made_at):%d/%m/%Y %H:%M %Z}.")
    if key_file:
        print(f"The secret key is in {key_file}. Wherever the site is given a SECRET_KEY, it must be that one.")
    return 0


def _require_same_kind_of_site(backup: Backup) -> None:
    if backup.manifest.demo and not is_demo():
        raise StartupError(
            f"{backup.path} is a backup of a demo, whose accounts are open to anyone, so it cannot become a real site. "
            "Add --demo to restore it to the demo."
        )
    if is_demo() and not backup.manifest.demo:
        raise StartupError(
            f"{backup.path} is a backup of a real site, and anyone can sign in to the demo. "
            "Restore it without --demo or NPI_DEMO. To try it out, set NPI_DATA_DIR to a new folder."
        )


def _place_for_key(backup: Backup) -> Path | None:
    """None if the environment has the key already."""
    if is_demo() or not os.environ.get("SECRET_KEY"):
        return data_folder() / "secret-key"
    if os.environ["SECRET_KEY"] != backup.key:
        raise StartupError(
            "SECRET_KEY is not the backup's key, and what was sealed with that key cannot be read with another. "
            "Nothing was changed.\n"
            "Restore with SECRET_KEY unset, which puts the backup's key in the data folder and says where. "
            "Then set SECRET_KEY to that key on every machine that runs the site."
        )
    return None


def _require_no_later_version(backup: Backup) -> None:
    theirs, ours = backup.manifest.version, version("npi-reporter")
    if _release(theirs) > _release(ours):
        raise StartupError(f"{backup.path} was made by a newer NPI Reporter, {theirs}. This is {ours}. {UPGRADE}")


def _require_known_migrations(backup: Backup) -> None:
    """A dependency may be newer though the version is not."""
    if unknown := schema.unknown(backup.manifest.migrations):
        raise StartupError(
            f"{backup.path} was made by a newer NPI Reporter, with the migration {unknown[0]}. {UPGRADE}"
        )


def _release(text: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", text)[:3]]


@contextmanager
def _keeping(key: str, path: Path) -> Iterator[None]:
    """The key is on the disk before the block starts, so that a full disk cannot part the data from its key."""
    old = path.read_text().strip() if path.exists() else key
    try:
        with archive.whole_or_absent(path, overwrite=True) as file:
            file.write(f"{key}\n".encode())
            file.flush()
            yield
            if old != key and not is_demo():  # Another database may still need it.
                path.rename(path.with_name(f"{path.name}.until-{timezone.now():%Y%m%dT%H%M%SZ}"))
    except OSError as error:
        raise StartupError(f"{path} cannot be written: {error.strerror}. Mend that, and restore again.") from None


def restore(backup: Backup, *, overwrite: bool) -> str:
    """Replace and migrate in one transaction, and say what the database then holds."""
    try:
        with transaction.atomic():
            presence.exclude_others()
            _require_leave_to_replace(overwrite=overwrite)
            with backup.dump() as sql:
                dumps.replace_with(sql)
            if not schema.applied():
                raise StartupError("The backup's tables are in a schema that is not on this role's search_path.")
            call_command(MigrateInTransaction(), interactive=False, verbosity=0)
            return _holdings()
    except (DatabaseError, psycopg.Error, OSError) as error:
        cause = str(error).strip().partition("\nCONTEXT:")[0]  # Which would quote people's data.
        raise StartupError(f"The restore failed, and the database is as it was. The cause: {cause}") from None


def _require_leave_to_replace(*, overwrite: bool) -> None:
    if not (tables := connection.introspection.table_names()):
        return
    if OUR_TABLE not in tables and (not schema.applied() or schema.unknown(schema.applied())):
        raise StartupError(
            f"The database has tables that are not NPI Reporter's, such as {tables[0]}. Restore to an empty one."
        )
    if not overwrite:
        raise StartupError(
            f"The database holds a site already, with {_holdings()}. "
            "To replace it, add --overwrite. Back it up first if you may want it again."
        )


def _holdings() -> str:
    """In SQL, since the tables may be those of another version."""
    tables, parts = connection.introspection.table_names(), []
    with connection.cursor() as cursor:
        for table, noun in COUNTED.items():
            count = cursor.execute(f"SELECT count(*) FROM {table}").fetchone()[0] if table in tables else 0
            parts.append(f"{count:,} {noun}{'' if count == 1 else 's'}")
    return " and ".join(parts)


class MigrateInTransaction(migrate.Command):
    """A table cannot be altered while it has checks pending, so each migration's are made as its commit would."""

    def migration_progress_callback(self, action: str, migration: object = None, fake: bool = False) -> None:
        if action == "apply_success":
            connection.check_constraints()
