"""python -m trials.faults [kills | jobs | sharing | mail] [--seed N] [--kills N] [--job NAME] [--port N]"""

import argparse
import os
import subprocess
import sys
from importlib import import_module
from tempfile import TemporaryDirectory

import django

from config.commands.migrate import prepare_database
from config.environment import provisioned

TRIALS = ["kills", "jobs", "sharing", "mail"]


def main() -> int:
    parser = argparse.ArgumentParser("python -m trials.faults")
    parser.add_argument("trial", nargs="?", choices=TRIALS, help="each in turn, by default")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--job", action="append", help="for `jobs`: only this kind, such as draft_pdf")
    parser.add_argument("--port", type=int, default=8240, help="the first of three")
    options = parser.parse_args()
    if not options.trial:
        return max(subprocess.call([sys.executable, "-m", __package__, trial, *sys.argv[1:]]) for trial in TRIALS)

    with TemporaryDirectory() as folder:
        inherited = {name: os.environ[name] for name in ("PATH", "HOME", "LANG", "PYTHONPATH") if name in os.environ}
        os.environ.clear()  # So that no real site's database or mail server is touched.
        os.environ |= inherited | {"NPI_DATA_DIR": folder, "DJANGO_SETTINGS_MODULE": "config.settings"}
        with provisioned() as cluster:
            django.setup()
            prepare_database(cluster)
            from django.db import connection

            from trials.faults.counts import Counts

            connection.close()
            with Counts(f"Trial: {options.trial}") as counts:
                import_module(f"{__package__}.{options.trial}").run(options, counts)
    return bool(counts.failures)


if __name__ == "__main__":
    sys.exit(main())
