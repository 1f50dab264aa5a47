"""`npi-reporter serve`: brings the database up to date, then runs the web server and the worker until stopped."""

import argparse
import errno
import logging
import os
import signal
import socket
import time
from contextlib import suppress
from functools import partial
from typing import NoReturn

import django
from django.conf import settings
from django.db import connection

from config.cluster import Cluster
from config.database import prepare_database
from config.environment import provisioned
from config.errors import StartupError
from config.supervisor import STOP_SIGNALS, Child

logger = logging.getLogger(__name__)

HOST = "127.0.0.1"
PORT_PATIENCE = 3  # Seconds to wait for the port, which a server that was just killed may still hold.
WATCH_INTERVAL = 2  # Seconds between checks that everything is still running.


def main(argv: list[str]) -> int:
    options = parse(argv)
    if options.demo:
        os.environ["NPI_DEMO"] = "1"
    interrupt_once_on(*STOP_SIGNALS)

    with suppress(KeyboardInterrupt), listen(options.port) as listener, provisioned() as cluster:
        from config import services  # Gunicorn reads the environment as it is imported.

        address = f"http://{HOST}:{listener.getsockname()[1]}"
        os.environ["SITE_URL"] = os.environ.get("SITE_URL") or address
        django.setup()
        prepare_database(cluster)
        with (
            Child("worker", services.worker) as worker,
            Child("web server", partial(services.web_server, listener)) as web_server,
        ):
            print(greeting(address, cluster), flush=True)
            connection.close()  # Which lets the next start prepare the database.
            watch(cluster, worker, web_server)
    return 0


def parse(argv: list[str]) -> argparse.Namespace:
    def port(text: str) -> int:
        if not text.isdecimal() or int(text) > 65535:
            raise argparse.ArgumentTypeError(f"{text!r} is not a port: use a number from 0 to 65535")
        return int(text)

    parser = argparse.ArgumentParser("npi-reporter serve", description="Run the web application and its worker.")
    parser.add_argument("--demo", action="store_true", help="use separate sample data, with one-click sign-in")
    parser.add_argument("--port", type=port, default=8000, metavar="N", help="8000 by default; 0 takes any free port")
    return parser.parse_args(argv)


def interrupt_once_on(*signals: signal.Signals) -> None:
    """Treat each of these signals as Ctrl-C, and let no second one cut the shutdown short."""

    def interrupt(*_: object) -> NoReturn:
        for number in signals:
            signal.signal(number, signal.SIG_IGN)
        raise KeyboardInterrupt

    for number in signals:
        if (number, signal.getsignal(number)) != (signal.SIGHUP, signal.SIG_IGN):  # Respect nohup.
            signal.signal(number, interrupt)


def listen(port: int) -> socket.socket:
    """Take the port before anything slow is done. Requests queue on it until the web server is ready."""
    deadline = time.monotonic() + PORT_PATIENCE
    while True:
        try:
            return socket.create_server((HOST, port))
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                reason = os.strerror(error.errno or 0)
                raise StartupError(f"Cannot use port {port}: {reason}. Choose another with --port.") from None
            if time.monotonic() >= deadline:
                raise StartupError(
                    f"Port {port} is in use. Stop the program that is using it, or choose another with --port."
                ) from None
        time.sleep(0.1)


def greeting(address: str, cluster: Cluster | None) -> str:
    from reporting.accounts import first_account, mail  # Models cannot be imported until Django is set up.

    lines = [
        f"NPI Reporter{' (demo)' if settings.DEMO else ''} is at {address}/",
        f"Its data is in {cluster.folder if cluster else 'the database at DATABASE_URL'}",
    ]
    if not settings.DEMO and first_account.is_needed():
        link = mail.absolute(first_account.link())
        lines += ["", "Create the first account with this link, which works once:", link, ""]
    return "\n".join([*lines, "Press Ctrl-C to stop."])


def watch(cluster: Cluster | None, *children: Child) -> NoReturn:
    while True:
        time.sleep(WATCH_INTERVAL)
        try:
            if cluster:
                cluster.start()
        except StartupError as error:
            logger.error("The database has stopped, and will be tried again. %s", error)
        else:
            for child in children:
                child.revive()
