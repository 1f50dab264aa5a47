from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError
from django.db import connection

from estimation.core.problems import Refusal
from reporting.inventory import years
from reporting.inventory.loading import load_file
from reporting.inventory.models import Load


def year(text: str) -> int:
    try:
        return years.read(text)
    except ValueError as error:
        raise ArgumentTypeError(error) from None


class Command(BaseCommand):
    help = "Load one of the NPI's published CSV files, of emissions or of facilities. Rows already loaded are skipped."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument(
            "--year",
            type=year,
            default=years.UNSTATED,
            metavar="2017/2018",
            help="the year of a file that has no year column; of a file that has one, the only year to load",
        )

    def handle(self, *args: Any, file: Path, year: int, **options: Any) -> None:
        load = Load(name=file.name.encode(errors="replace").decode()[:200], year=year)
        try:
            with file.open("rb") as content:
                if Load._meta.db_table not in connection.introspection.table_names():  # It has never been served.
                    call_command("migrate", interactive=False, verbosity=0)
                call_command("load_library", verbosity=0)
                load_file(load, content)
        except OSError as error:
            raise CommandError(
                f"{file} cannot be read: {error.strerror or 'it is not a file'}.", returncode=2
            ) from None
        except Refusal as refusal:
            raise CommandError(f"{refusal}\nNothing was loaded.", returncode=2) from None

        for note in load.notes:
            self.stdout.write(note)
        if load.unmatched:
            self.stdout.write("Names that match no substance in the library, with the rows left out:")
            for name, rows in load.unmatched:
                self.stdout.write(f"  {name}: {rows:,}")
        self.stdout.write(f"{load.added} rows added")
        if not load.added:
            load.delete()
