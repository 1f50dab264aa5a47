"""`npi-reporter worker`: runs the worker alone, beside web servers that share its database."""

import argparse
from contextlib import suppress

import django
from django.db import connection

from config.cluster.supervisor import STOP_SIGNALS, Child
from config.commands.migrate import prepare_database
from config.commands.serve import interrupt_once_on, watch
from config.environment import provisioned


def main(argv: list[str]) -> int:
    description = "Run the worker alone. It sends mail, makes PDFs and does the site's other jobs."
    argparse.ArgumentParser("npi-reporter worker", description=description).parse_args(argv)
    interrupt_once_on(*STOP_SIGNALS)

    with suppress(KeyboardInterrupt), provisioned() as cluster:
        from config.cluster import services  # Gunicorn reads the environment as it is imported.

        django.setup()
        prepare_database(cluster)
        with Child("worker", services.worker) as worker:
            print("The worker is running. Press Ctrl-C to stop.", flush=True)
            connection.close()  # Which lets the next start prepare the database.
            watch(cluster, worker)
    return 0
