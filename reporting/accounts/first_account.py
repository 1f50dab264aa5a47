"""The link that creates the operator's account. It works only while there are no accounts."""

from django.db import connection, transaction
from django.urls import reverse
from django.utils.crypto import salted_hmac

from reporting.accounts.models import Organisation, Role, User


def token() -> str:
    """Derived from the secret key, so every process and every start agrees on it with nothing stored."""
    return salted_hmac(__name__, "first account", algorithm="sha256").hexdigest()[:32]


def is_needed() -> bool:
    return not User.objects.exists()


def link() -> str:
    return reverse("first_account", args=[token()])


@transaction.atomic
def create(*, name: str, email: str, password: str, organisation: str) -> User | None:
    """Create the operator, and their organisation if they name one, unless another request has just done so."""
    with connection.cursor() as cursor:
        cursor.execute(f"LOCK TABLE {User._meta.db_table} IN EXCLUSIVE MODE")
    if not is_needed():
        return None
    operator = User.objects.create_superuser(email, password, name=name)
    if organisation:
        operator.memberships.create(organisation=Organisation.objects.create(name=organisation), roles=Role.values)
    return operator
