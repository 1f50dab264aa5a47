"""The `npi-reporter` command. Each branch imports only what it needs, so `assess` and `--help` start quickly."""

import os
import signal
import sys
from contextlib import ExitStack, suppress
from importlib.metadata import version

from config.errors import StartupError

USAGE = """\
usage: npi-reporter COMMAND [OPTIONS]

Prepare a facility's yearly report to Australia's National Pollutant Inventory.

commands:
  serve [--demo] [--port N]  run the web application and its worker
        [--host ADDRESS]       listen beyond loopback, which needs SITE_URL
        [--no-worker]          leave jobs to a worker elsewhere
  worker                     run the worker alone
  backup FILE                write the database and the secret key to one file
  restore FILE               put a backup in place, with the site stopped
  assess FILE                work out a report file's thresholds and emissions
  verify FILE                check a submission's PDF or record, and work it out again
  read-sds FILE [--json]     list the ingredients in a safety data sheet
  sign-in-link EMAIL         print a link that recovers an account, without mail
  load-inventory FILE        load the NPI's published figures, for peers
  help                       list Django's management commands, which all work here

`npi-reporter COMMAND --help` gives a command's options."""

NEED_NO_DATABASE = {"check", "diffsettings", "findstatic", "help", "startapp", "version"}
SUIT_ANY_SCHEMA = {"dbshell", "makemigrations", "showmigrations", "sqlmigrate"}


def main(argv: list[str] | None = None) -> int:
    os.environ["DJANGO_SETTINGS_MODULE"] = "config.settings"
    try:
        return dispatch(sys.argv[1:] if argv is None else argv)
    except StartupError as error:
        print(f"npi-reporter: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 128 + signal.SIGINT


def dispatch(argv: list[str]) -> int:
    match argv:
        case [] | ["-h" | "--help", *_]:
            print(USAGE)
        case ["--version"]:
            print(version("npi-reporter"))
        case ["assess", *options]:
            from config.commands import assess

            return assess.main(options)
        case ["verify", *options]:
            from config.commands import verify

            return verify.main(options)
        case ["read-sds", *options]:
            from config.commands import read_sds

            return read_sds.main(options)
        case ["serve", *options]:
            from config.commands import serve

            return serve.main(options)
        case ["worker", *options]:
            from config.commands import worker

            return worker.main(options)
        case ["backup", *options]:
            from config.backups import backup

            unwind_when_stopped()
            return backup.main(options)
        case ["restore", *options]:
            from config.backups import restore

            unwind_when_stopped()
            return restore.main(options)
        case ["sign-in-link" | "load-inventory" as command, *options]:
            manage([command.replace("-", "_"), *options])
        case _:
            manage(argv)
    return 0


def needs_database(argv: list[str]) -> bool:
    command, *options = argv
    if command.startswith("-") or {"-h", "--help"} & set(options):
        return False
    return command not in NEED_NO_DATABASE or any(option.startswith(("--database", "--deploy")) for option in options)


def unwind_when_stopped() -> None:
    """So that the cluster is stopped, and nothing half made is left."""
    for number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) == signal.SIG_DFL:  # Respect nohup.
            signal.signal(number, lambda number, _: sys.exit(128 + number))


def manage(argv: list[str]) -> None:
    """Run one of Django's management commands."""
    import django
    from django.core.management import execute_from_command_line
    from django.db import DatabaseError

    from config.commands import migrate
    from config.environment import provisioned

    unwind_when_stopped()
    with ExitStack() as stack:
        if needs_database(argv):
            cluster = stack.enter_context(provisioned())
            django.setup()
            if argv[0] == "migrate":
                stack.enter_context(migrate.upgrading(cluster))
            elif argv[0] not in SUIT_ANY_SCHEMA:
                with suppress(DatabaseError):  # The command may have no use for a server that is down.
                    migrate.refuse_newer_database()
        execute_from_command_line(["npi-reporter", *argv])
