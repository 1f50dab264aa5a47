from django.http import HttpRequest

from reporting.accounts.models import User


class SignedInRequest(HttpRequest):
    """For annotations. Unless a view opts out, the middleware has already turned strangers away."""

    user: User
