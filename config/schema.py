"""Which migrations a database has had, and whether this version of the product knows them."""

from collections.abc import Iterable

from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder


def applied() -> list[str]:
    return sorted(f"{app}.{name}" for app, name in MigrationRecorder(connection).applied_migrations())


def unknown(migrations: Iterable[str]) -> list[str]:
    on_disk = MigrationLoader(None).disk_migrations
    squashed = [key for migration in on_disk.values() for key in migration.replaces]
    return sorted(set(migrations) - {f"{app}.{name}" for app, name in [*on_disk, *squashed]})
