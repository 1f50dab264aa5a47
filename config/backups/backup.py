"""`npi-reporter backup`: writes the database and the secret key to one file, while the site runs."""

import argparse
import os
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

import django
from django.conf import settings
from django.db import DatabaseError, connection
from django.template.defaultfilters import filesizeformat
from django.utils import timezone

from config import presence, schema
from config.backups import archive, dumps
from config.cluster.private import Cluster
from config.environment import data_folder, provisioned
from config.errors import StartupError
from config.exposure import is_demo

USE_ITS_SETTINGS = "Run this as the user who runs the site, with its NPI_DATA_DIR, DATABASE_URL and SECRET_KEY."


def main(argv: list[str]) -> int:
    description = "Write the database and the secret key to one file. The site can be running."
    parser = argparse.ArgumentParser("npi-reporter backup", description=description)
    parser.add_argument("file", type=Path, metavar="FILE", help="the file to make, such as site.zip")
    parser.add_argument("--overwrite", action="store_true", help="replace FILE, once the new backup is whole")
    parser.add_argument("--demo", action="store_true", help="back up the demo")
    options = parser.parse_args(argv)
    if options.demo:
        os.environ["NPI_DEMO"] = "1"

    _require_a_site()
    with provisioned():
        django.setup()
        try:
            if presence.site_has_another_key():
                raise StartupError(f"The site is running with another secret key than this one. {USE_ITS_SETTINGS}")
            back_up(options.file, overwrite=options.overwrite)
        except DatabaseError as error:
            raise StartupError(f"Cannot read the database, so no backup was made: {str(error).strip()}") from None
    size = filesizeformat(options.file.stat().st_size).replace("\N{NO-BREAK SPACE}", " ")
    print(f"Backed up to {options.file} ({size}). It holds the secret key, so keep it private.")
    return 0


def _require_a_site() -> None:
    """Other commands make a cluster or a key if there is none. A backup of either would be worthless."""
    if (is_demo() or not os.environ.get("DATABASE_URL")) and not Cluster(data_folder()).data.exists():
        raise StartupError(f"There is no database in {data_folder()}. {USE_ITS_SETTINGS}")
    if (is_demo() or not os.environ.get("SECRET_KEY")) and not (data_folder() / "secret-key").exists():
        raise StartupError(f"SECRET_KEY is not set, and there is no key in {data_folder()}. {USE_ITS_SETTINGS}")


def back_up(path: Path, *, overwrite: bool = False) -> None:
    if not (migrations := schema.applied()):
        raise StartupError(f"The database is empty, so no backup was made. {USE_ITS_SETTINGS}")
    origin = archive.BackupOrigin(
        version=version("npi-reporter"),
        postgresql=dumps.server_version(),
        made_at=timezone.now().replace(microsecond=0),
        demo=settings.DEMO or _has_demo_accounts(),
        migrations=migrations,
    )
    with closing(dumps.dump()) as dump:
        archive.write(path, origin, settings.SECRET_KEY, dump, overwrite=overwrite)


def _has_demo_accounts() -> bool:
    """As when NPI_DATA_DIR names the demo's own folder."""
    from reporting.accounts.demo import ROLES  # Models cannot be imported until Django is set up.
    from reporting.accounts.models import User

    has_accounts = User._meta.db_table in connection.introspection.table_names()
    emails = [persona.email for persona in ROLES.values()]
    return has_accounts and User.objects.filter(email__in=emails).count() == len(emails)
