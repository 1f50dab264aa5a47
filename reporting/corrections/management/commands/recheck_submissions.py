from typing import Any

from django.core.management import BaseCommand

from reporting.corrections.tasks import recheck_submissions, unchecked


class Command(BaseCommand):
    help = "Queue the job that assesses each latest submission again under today's method. Every start does this."

    def handle(self, *args: Any, verbosity: int, **options: Any) -> None:
        if count := unchecked().count():
            recheck_submissions.defer()
        if verbosity:
            self.stdout.write(f"Submissions that the worker will check: {count:,}.")
