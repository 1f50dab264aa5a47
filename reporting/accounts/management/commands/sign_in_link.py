import os
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser

from reporting.accounts import recovery
from reporting.accounts.models import User


class Command(BaseCommand):
    help = "Print a link that lets a person choose a new password and, if they have lost it, remove their second step."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email", help="the address that they sign in with")

    def handle(self, *args: Any, email: str, **options: Any) -> None:
        if settings.DEMO:
            raise CommandError("The demo's accounts need no link. Its sign-in page has a button for each.")
        if not (user := User.objects.filter(email=email.strip()).first()):
            raise CommandError(f"No account has the address {email}.")
        if not user.is_active:
            raise CommandError(f"The account of {user.email} is closed. Reopen it first, under People.")

        self.stdout.write(recovery.link(user))
        advice = f"Give this link to {user} and nobody else. It works once, within an hour."
        if not os.environ.get("SITE_URL"):
            advice += f" If the site is not at {settings.SITE_URL}, set SITE_URL and run this again."
        self.stderr.write(advice, style_func=str)
