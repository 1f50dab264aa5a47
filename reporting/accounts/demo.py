"""The demo's accounts: one for each role, with no password."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.hashers import make_password
from django.core.exceptions import ImproperlyConfigured
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from estimation.core.codes import JURISDICTIONS
from reporting.accounts.models import Membership, Organisation, Role, User


@dataclass(frozen=True)
class Persona:
    slug: str
    name: str
    purpose: str
    landing_page: str

    @property
    def email(self) -> str:
        return f"{self.slug}@demo.invalid"


REPORTER = Persona("reporter", "Facility reporter", "Prepare, certify and submit a facility’s report.", "home")
REGULATOR = Persona("regulator", "Regulator", "Review submissions, and accept or return them.", "review:queue")
LIBRARY_ADMIN = Persona("library-admin", "Library admin", "Keep the factors and thresholds current.", "admin:index")
ROLES = {persona.slug: persona for persona in [REPORTER, REGULATOR, LIBRARY_ADMIN]}


@dataclass(frozen=True)
class Shortcut:
    name: str
    purpose: str
    persona: Persona
    route: str


SHORTCUTS = [
    Shortcut("A report ready to certify", "Read it as the regulator will, then sign it.", REPORTER, "demo:ready"),
    Shortcut("A finished PDF", "A submitted report, with the working behind each figure.", REPORTER, "demo:pdf"),
    Shortcut("The review queue", "Submissions, in the order that they need attention.", REGULATOR, "review:queue"),
]


def fixed_in_demo(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """The demo's visitors share its accounts, so they can look at this page but not save it."""

    @wraps(view)
    def guarded(request: HttpRequest, **kwargs: Any) -> HttpResponse:
        if settings.DEMO and request.method == "POST":
            messages.info(request, "Nothing was changed: the demo’s people stay as they are, and it sends no mail.")
            return redirect("people" if getattr(request.user, "is_manager", False) else "account")
        return view(request, **kwargs)

    return guarded


@transaction.atomic
def create_accounts() -> Organisation:
    """Make whichever of the demo's accounts are missing, and return the reporter's organisation."""
    if not settings.DEMO:
        raise ImproperlyConfigured("Demo accounts do not belong in real data. Run `npi-reporter serve --demo`.")

    account_for(LIBRARY_ADMIN, is_library_admin=True)
    account_for(REGULATOR, jurisdictions=list(JURISDICTIONS))
    reporter = account_for(REPORTER)
    if organisation := Organisation.objects.visible_to(reporter).first():
        return organisation
    organisation = Organisation.objects.create(name="Demo organisation")
    Membership.objects.create(user=reporter, organisation=organisation, roles=Role.values)
    return organisation


def account_for(persona: Persona, **access: object) -> User:
    defaults = {"name": persona.name, "password": make_password(None), **access}
    return User.objects.get_or_create(email=persona.email, defaults=defaults)[0]
