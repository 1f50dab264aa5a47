from typing import Any

from django.core.management.base import BaseCommand
from django.db import transaction

from reporting.accounts.demo import create_accounts
from reporting.demo import facilities


class Command(BaseCommand):
    help = "Give the demo its accounts and its facilities, unless it has them already."

    @transaction.atomic
    def handle(self, *args: Any, **options: Any) -> None:
        organisation = create_accounts()
        if not organisation.facilities.exists():
            for site in facilities.SITES:
                facilities.create(site, organisation)
