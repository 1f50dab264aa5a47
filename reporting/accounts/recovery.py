"""The link that `npi-reporter sign-in-link` prints. It stops working once the person signs in, or within the hour."""

from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.urls import reverse

from reporting.accounts import mail
from reporting.accounts.models import User


class Tokens(PasswordResetTokenGenerator):
    key_salt = __name__  # So that a mailed reset link, which must not remove the second step, is no good here.


tokens = Tokens()


def link(user: User) -> str:
    return mail.absolute(reverse("recover", args=[user.pk, tokens.make_token(user)]))
