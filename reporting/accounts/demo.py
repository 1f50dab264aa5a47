"""The demo's accounts: one for each role, with no password."""

from dataclasses import dataclass

from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.contrib.auth.models import Permission
from django.core.exceptions import ImproperlyConfigured
from django.db import transaction

from reporting.accounts.models import Membership, Organisation, User


@dataclass(frozen=True)
class Role:
    slug: str
    name: str
    purpose: str
    landing_page: str

    @property
    def email(self) -> str:
        return f"{self.slug}@demo.invalid"


REPORTER = Role("reporter", "Facility reporter", "Prepare and submit a facility's report.", "home")
LIBRARY_ADMIN = Role("library-admin", "Library admin", "Browse the published factors and thresholds.", "admin:index")
ROLES = {role.slug: role for role in [REPORTER, LIBRARY_ADMIN]}


@transaction.atomic
def create_accounts() -> Organisation:
    """Make whichever of the demo's accounts are missing, and return the reporter's organisation."""
    if not settings.DEMO:
        raise ImproperlyConfigured("Demo accounts do not belong in real data. Run `npi-reporter serve --demo`.")

    library_admin = account_for(LIBRARY_ADMIN, is_staff=True)
    library_admin.user_permissions.set(
        Permission.objects.filter(content_type__app_label="factors", codename__startswith="view_")
    )

    reporter = account_for(REPORTER)
    if organisation := Organisation.objects.visible_to(reporter).first():
        return organisation
    organisation = Organisation.objects.create(name="Demo organisation")
    Membership.objects.create(user=reporter, organisation=organisation)
    return organisation


def account_for(role: Role, *, is_staff: bool = False) -> User:
    defaults = {"name": role.name, "is_staff": is_staff, "password": make_password(None)}
    return User.objects.get_or_create(email=role.email, defaults=defaults)[0]
