"""`npi-reporter serve`: brings the database up to date, then runs the web server and the worker until stopped."""

import argparse
import errno
import logging
import os
import shutil
import signal
import socket
import time
from contextlib import ExitStack, suppress
from functools import partial
from ipaddress import ip_address
from typing import NoReturn

import django
from django.conf import settings
from django.db import connection

from config import exposure
from config.cluster.private import Cluster
from config.cluster.supervisor import STOP_SIGNALS, Child
from config.commands.migrate import prepare_database
from config.environment import provisioned
from config.errors import StartupError

logger = logging.getLogger(__name__)

HOST = "127.0.0.1"
PORT_PATIENCE = 3  # Seconds to wait for the port, which a server that was just killed may still hold.
LITTLE_ROOM = 32 * 2**20  # Bytes. PostgreSQL's write-ahead log grows by half of this at a time.
WATCH_INTERVAL = 2  # Seconds between checks that everything is still running.


def main(argv: list[str]) -> int:
    options = parse(argv)
    if options.demo:
        os.environ["NPI_DEMO"] = "1"
    exposure.check_listening_on(options.host)
    interrupt_once_on(*STOP_SIGNALS)

    with suppress(KeyboardInterrupt), listen(options.host, options.port) as listener, provisioned() as cluster:
        from config.cluster import services  # Gunicorn reads the environment as it is imported.

        address = address_of(listener)
        os.environ["SITE_URL"] = os.environ.get("SITE_URL", "").strip() or address.replace("[::1]", "localhost")
        django.setup()
        prepare_database(cluster)
        with ExitStack() as running:
            children = [running.enter_context(Child("worker", services.worker))] if options.worker else []
            children += [running.enter_context(Child("web server", partial(services.web_server, listener)))]
            print(greeting(address, cluster), flush=True)
            connection.close()  # Which lets the next start prepare the database.
            watch(cluster, *children)
    return 0


def parse(argv: list[str]) -> argparse.Namespace:
    def port(text: str) -> int:
        if not text.isdecimal() or int(text) > 65535:
            raise argparse.ArgumentTypeError(f"{text!r} is not a port: use a number from 0 to 65535")
        return int(text)

    def host(text: str) -> str:
        try:
            return HOST if text == "localhost" else str(ip_address(text))
        except ValueError:
            raise argparse.ArgumentTypeError(f"{text!r} is not an IP address, such as 10.0.0.2 or 0.0.0.0") from None

    parser = argparse.ArgumentParser("npi-reporter serve", description="Run the web application and its worker.")
    parser.add_argument("--demo", action="store_true", help="use separate sample data, with one-click sign-in")
    parser.add_argument("--host", type=host, default=HOST, metavar="ADDRESS", help=f"to listen on; {HOST} by default")
    parser.add_argument("--port", type=port, default=8000, metavar="N", help="8000 by default; 0 takes any free port")
    parser.add_argument("--no-worker", dest="worker", action="store_false", help="leave jobs to a worker elsewhere")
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


def listen(host: str, port: int) -> socket.socket:
    """Take the port before anything slow is done. Requests queue on it until the web server is ready."""
    deadline = time.monotonic() + PORT_PATIENCE
    while True:
        try:
            return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                reason = os.strerror(error.errno or 0)
                raise StartupError(
                    f"Cannot listen on {host}, port {port}: {reason}. Check --host and --port."
                ) from None
            if time.monotonic() >= deadline:
                raise StartupError(
                    f"Port {port} is in use. Stop the program that is using it, or choose another with --port."
                ) from None
        time.sleep(0.1)


def address_of(listener: socket.socket) -> str:
    host, port, *_ = listener.getsockname()
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def greeting(address: str, cluster: Cluster | None) -> str:
    from reporting.accounts import first_account, mail  # Models cannot be imported until Django is set up.

    listening = "" if address == settings.SITE_URL else f", and listens on {address}"
    lines = [
        f"NPI Reporter{' (demo)' if settings.DEMO else ''} is at {settings.SITE_URL}/{listening}",
        f"Its data is in {cluster.folder if cluster else 'the database at DATABASE_URL'}",
    ]
    if exposure.is_public() and not exposure.is_https():
        lines += ["SITE_URL is not https, so passwords cross the network unencrypted."]
    if not settings.DEMO and first_account.is_needed():
        link = mail.absolute(first_account.link())
        lines += ["", "Create the first account with this link, which works once:", link, ""]
    return "\n".join([*lines, "Press Ctrl-C to stop."])


def watch(cluster: Cluster | None, *children: Child) -> NoReturn:
    """Start again whatever stops. An outage of the private cluster is logged as it begins and as it ends."""
    was_down = False
    while True:
        time.sleep(WATCH_INTERVAL)
        try:
            if cluster:
                cluster.start()
        except (StartupError, OSError) as error:
            if cluster and not was_down:
                is_full = shutil.disk_usage(cluster.folder).free < LITTLE_ROOM  # And so its own log may not say.
                cause = f"The disk that holds {cluster.folder} is full: make room." if is_full else error
                logger.error("The database has stopped, and will be tried until it starts. %s", cause)
            was_down = True
            continue
        if was_down:
            logger.warning("The database is running again.")
        was_down = False
        for child in children:
            child.revive()
