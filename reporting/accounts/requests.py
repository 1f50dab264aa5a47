from django.http import HttpRequest

from reporting.accounts.models import User


class SignedInRequest(HttpRequest):
    """For annotating a view that the middleware lets no stranger reach."""

    user: User
