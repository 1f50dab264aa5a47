"""The `npi-reporter` command. Each branch imports only what it needs, so `assess` and `--help` start quickly."""

import os
import signal
import sys
from contextlib import nullcontext
from importlib.metadata import version

from config.errors import StartupError

USAGE = """\
usage: npi-reporter COMMAND [OPTIONS]

Prepare a facility's yearly report to Australia's National Pollutant Inventory.

commands:
  serve [--demo] [--port N]  run the web application and its worker
  worker                     run the worker alone
  assess FILE                work out a report file's thresholds and emissions
  verify FILE                check a submission's PDF or record, and work it out again
  sign-in-link EMAIL         print a link that recovers an account, without mail
  load-inventory FILE        load the NPI's published figures, for peers
  help                       list Django's management commands, which all work here

`npi-reporter COMMAND --help` gives a command's options."""

NEED_NO_DATABASE = {"check", "diffsettings", "findstatic", "help", "startapp", "version"}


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
            from config import assess

            return assess.main(options)
        case ["verify", *options]:
            from config import verify

            return verify.main(options)
        case ["serve", *options]:
            from config import serve

            return serve.main(options)
        case ["worker", *options]:
            from config import worker

            return worker.main(options)
        case ["sign-in-link" | "load-inventory" as command, *options]:
            manage([command.replace("-", "_"), *options])
        case _:
            manage(argv)
    return 0


def needs_database(argv: list[str]) -> bool:
    command, *options = argv
    if command.startswith("-") or {"-h", "--help"} & set(options):
        return False
    return command not in NEED_NO_DATABASE or any(option.startswith("--database") for option in options)


def manage(argv: list[str]) -> None:
    """Run one of Django's management commands."""
    from django.core.management import execute_from_command_line

    from config.environment import provisioned

    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))  # Unwind, so that the cluster is stopped.
    with provisioned() if needs_database(argv) else nullcontext():
        execute_from_command_line(["npi-reporter", *argv])
