from typing import Any

from django.core.management.base import BaseCommand

from factors.editions import load_shipped


class Command(BaseCommand):
    help = "Put the library that comes with the product in the database, unless it is there already."

    def handle(self, *args: Any, verbosity: int, **options: Any) -> None:
        edition = load_shipped()
        if verbosity:
            self.stdout.write(f"“{edition}” is in the database{'' if edition.is_frozen else ', as a draft'}.")
