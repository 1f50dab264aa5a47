"""Supplies the settings that the operator has left unset, from the data folder."""

import os
import secrets
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit
from zoneinfo import available_timezones

import dj_database_url
from platformdirs import user_data_path

from config import addresses
from config.cluster.private import Cluster
from config.errors import StartupError
from config.exposure import given_key, is_demo, proxies


def data_folder() -> Path:
    """The folder for the secret key and the private cluster, made if need be. The demo has its own."""
    default = Path("/var/lib/npi-reporter") if os.geteuid() == 0 else user_data_path("npi-reporter")
    folder = Path(os.environ.get("NPI_DATA_DIR") or default).expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if is_demo():
            folder /= "demo"
            folder.mkdir(mode=0o700, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise StartupError(
            f"Cannot keep data in {folder}: {error.strerror}. Set NPI_DATA_DIR to a folder that you can write to."
        ) from None
    return folder


def secret_key(folder: Path) -> str:
    """The key kept in this folder. It is linked into place whole, so two first starts agree on one."""
    path = folder / "secret-key"
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft, suppress(FileExistsError):
            print(secrets.token_urlsafe(50), file=draft, flush=True)
            os.fsync(draft.fileno())
            path.hardlink_to(draft.name)
    return path.read_text().strip()


def is_postgresql(url: str) -> bool:
    """Whether this names a PostgreSQL database. A bare / in a password would make part of it pass for the host."""
    try:
        database = dj_database_url.parse(url)
        is_named = database["NAME"] or "service" in database.get("OPTIONS", {})
        return (
            database["ENGINE"] == "django.db.backends.postgresql" and bool(is_named) and "@" not in urlsplit(url).path
        )
    except ValueError:
        return False


@contextmanager
def provisioned() -> Iterator[Cluster | None]:
    """Set SECRET_KEY and DATABASE_URL for this process and its children, running the private cluster if need be.

    The demo never takes either from outside, so its open accounts cannot reach real data.
    """
    addresses.mail_server()
    addresses.sender()
    proxies()
    if (zone := os.environ.get("NPI_TIME_ZONE")) and zone not in available_timezones():
        raise StartupError(f"NPI_TIME_ZONE is {zone!r}, which is not a time zone. Use a name such as Australia/Perth.")
    if count := os.environ.pop("WEB_CONCURRENCY", ""):  # Gunicorn cannot be imported if it is set but empty.
        if not count.isdecimal() or int(count) == 0:
            raise StartupError(f"WEB_CONCURRENCY is {count!r}. Set it to a number of web processes, such as 2.")
        os.environ["WEB_CONCURRENCY"] = count

    if is_demo() or not given_key():
        os.environ["SECRET_KEY"] = secret_key(data_folder())

    if is_demo() or not os.environ.get("DATABASE_URL"):
        with Cluster(data_folder()).running() as cluster:
            os.environ["DATABASE_URL"] = cluster.url
            yield cluster
    elif is_postgresql(os.environ["DATABASE_URL"]):
        yield None
    else:
        raise StartupError(
            "DATABASE_URL is not a PostgreSQL address. Write it as postgresql://USER:PASSWORD@HOST:PORT/NAME, "
            "with any punctuation in the password percent-encoded, or unset it to use the private cluster."
        )
