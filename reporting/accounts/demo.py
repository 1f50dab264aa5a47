"""The demo's accounts: one for each role, with no password."""

from dataclasses import dataclass

from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.core.exceptions import ImproperlyConfigured
from django.db import transaction

from estimation.codes import JURISDICTIONS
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


REPORTER = Persona("reporter", "Facility reporter", "Prepare, certify and submit a facility's report.", "home")
REGULATOR = Persona("regulator", "Regulator", "Review submissions, and accept or return them.", "review:queue")
LIBRARY_ADMIN = Persona("library-admin", "Library admin", "Keep the factors and thresholds current.", "admin:index")
ROLES = {persona.slug: persona for persona in [REPORTER, REGULATOR, LIBRARY_ADMIN]}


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
