"""Empty databases in the tests' cluster, for tests that restore a backup in their own process."""

import os
import secrets
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch
from urllib.parse import quote

import psycopg
from django.contrib.contenttypes.models import ContentType
from django.db import connection

from config.presence import connection_parameters
from factors import editions

BACKUPS = sorted(
    Path(__file__).parents[1].glob("stored/*/backup.zip"), key=lambda path: [*map(int, path.parent.name.split("."))]
)
LATEST_BACKUP = BACKUPS[-1]


@contextmanager
def empty_database(*, owned=True):
    """Point Django and DATABASE_URL at a new database, as a new role that has no other rights."""
    name, password = f"site_{secrets.token_hex(4)}", secrets.token_hex()
    url = f"postgresql://{name}:{password}@{quote(connection.settings_dict['HOST'], safe='')}:5432/{name}"
    with psycopg.connect(**connection_parameters(), autocommit=True) as server:
        server.execute(f"CREATE ROLE {name} LOGIN")
        server.execute(f"CREATE DATABASE {name} OWNER {name if owned else 'DEFAULT'}")
    connection.close()
    ContentType.objects.clear_cache()
    with (
        patch.dict(connection.settings_dict, NAME=name, USER=name, PASSWORD=password),
        patch.dict(os.environ, DATABASE_URL=url),
        patch.dict(editions._frozen, clear=True),
    ):
        try:
            yield url
        finally:
            connection.close()
            ContentType.objects.clear_cache()
