from functools import cache
from typing import Any

from allauth.account.auth_backends import AuthenticationBackend
from allauth.mfa.models import Authenticator
from django.db.models import Exists, OuterRef

from reporting.accounts.models import Membership, Policy, Role, User

_MEMBERSHIPS = Membership.objects.filter(user=OuterRef("pk"))
_AUTHENTICATOR_APP = Authenticator.objects.filter(user=OuterRef("pk"), type=Authenticator.Type.TOTP)
_FACTS = {
    "is_member": Exists(_MEMBERSHIPS),
    "is_manager": Exists(_MEMBERSHIPS.filter(roles__contains=[Role.MANAGER])),
    "has_two_step": Exists(_AUTHENTICATOR_APP),
    "needs_two_step": Exists(Policy.objects.filter(requires_two_step=True)),
}
ABLE_TO_SIGN_IN = User.objects.filter(is_active=True).annotate(**_FACTS)


class Backend(AuthenticationBackend):  # type: ignore[misc]
    def get_user(self, user_id: Any) -> User | None:
        """The signed-in person, with what the header and the middleware ask about them, in the one query."""
        sql, parameters = _compiled()
        return next(iter(User.objects.raw(f"SELECT * FROM ({sql}) able WHERE id = %s", [*parameters, user_id])), None)


@cache
def _compiled() -> tuple[str, tuple[Any, ...]]:
    """Every page makes this query, and compiling it takes longer than running it."""
    return ABLE_TO_SIGN_IN.order_by().query.sql_with_params()
