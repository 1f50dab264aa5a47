"""How a site's processes show that they are using a database, even when idle, and how a restore keeps them out."""

import signal
import threading
import time
from contextlib import suppress
from typing import Any, NoReturn

import psycopg
from django.conf import settings
from django.db import connection
from django.utils.crypto import salted_hmac

from config.errors import StartupError

LOCK = "hashtext('npi-reporter site')"
NAME = "npi-reporter site "
HEARTBEAT = 30  # Seconds. It keeps a firewall from dropping the connection, and notices if one has.
PATIENCE = 1.0  # Seconds to allow for connections that are closing.

# A server's monitoring has another role and no such name.
OTHERS = """
    SELECT DISTINCT
        coalesce(host(client_addr), CASE WHEN client_port IS NULL THEN 'elsewhere' ELSE 'its own machine' END)
    FROM pg_stat_activity
    WHERE datname = current_database() AND pid <> pg_backend_pid()
        AND (usename = session_user AND backend_type = 'client backend' OR starts_with(application_name, %s))
    ORDER BY 1
"""


def connection_parameters() -> dict[str, Any]:
    """Django's own, less those that libpq does not know."""
    parameters = connection.get_connection_params()
    return {name: parameters[name] for name in parameters.keys() - {"context", "cursor_factory", "prepare_threshold"}}


def announce() -> None:
    """Hold a shared lock on a connection of its own, for the life of this process."""
    parameters = connection_parameters() | {"application_name": _name(), "autocommit": True}
    threading.Thread(target=_hold, args=[_locked(parameters), parameters], name="presence", daemon=True).start()


def _locked(parameters: dict[str, Any]) -> psycopg.Connection | None:
    """A connection that has the lock, unless the server is down."""
    with suppress(psycopg.Error):
        held = psycopg.connect(**parameters)
        if held.execute(f"SELECT pg_try_advisory_lock_shared({LOCK})").fetchone() == (True,):
            return held
        held.close()
        raise StartupError("A backup is being restored to this database. Start again when that has finished.")
    return None


def _hold(held: psycopg.Connection | None, parameters: dict[str, Any]) -> NoReturn:
    signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())  # They are the main thread's to take or put off.
    while True:
        if held:
            with suppress(psycopg.Error), held:
                while True:
                    list(held.notifies(timeout=HEARTBEAT))  # None come, but this fails as soon as the server stops.
                    held.execute("SELECT")
        time.sleep(PATIENCE / 2)
        held = None
        with suppress(StartupError):
            held = _locked(parameters)


def exclude_others() -> None:
    """Have the database alone until the end of this transaction."""
    deadline = time.monotonic() + PATIENCE
    with connection.cursor() as cursor:
        while True:
            cursor.execute("SELECT pg_stat_clear_snapshot()")
            places = [place for (place,) in cursor.execute(OTHERS, [NAME]).fetchall()]
            if not places and cursor.execute(f"SELECT pg_try_advisory_xact_lock({LOCK})").fetchone()[0]:
                return
            if time.monotonic() > deadline:
                raise StartupError(
                    f"The database is in use, from {' and '.join(places) or 'elsewhere'}. Stop every web server, "
                    "worker and command that uses it, on every machine, and restore again. Nothing was changed."
                )
            time.sleep(0.1)


def site_has_another_key() -> bool:
    """Whether the site is running, and with some other secret key than this process has."""
    query = "SELECT application_name FROM pg_stat_activity WHERE datname = current_database()"
    with connection.cursor() as cursor:
        names = {name for (name,) in cursor.execute(query).fetchall() if name and name.startswith(NAME)}
    return bool(names) and _name() not in names


def _name() -> str:
    return NAME + salted_hmac(__name__, "key", settings.SECRET_KEY, algorithm="sha256").hexdigest()[:8]
