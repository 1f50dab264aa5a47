"""Brings the database up to date, as `serve` and `worker` do first."""

from django.conf import settings
from django.core.management import call_command
from django.db import DatabaseError, connection

from config.cluster import Cluster
from config.errors import StartupError


def prepare_database(cluster: Cluster | None) -> None:
    """Starts that share a database take turns at this."""
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(hashtext('npi-reporter prepare'))")
        call_command("migrate", interactive=False, verbosity=0)
    except DatabaseError as error:
        raise StartupError(
            f"Cannot prepare the database: {str(error).strip()}\n"
            "If you set DATABASE_URL, check that the server is running and that the user owns the database."
        ) from None
    call_command("load_library", verbosity=0)
    if settings.DEMO:
        call_command("load_demo", verbosity=0)
