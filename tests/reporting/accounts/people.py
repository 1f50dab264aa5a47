"""What people do on the accounts' pages."""

import re
import time

from allauth.mfa.totp.internal.auth import format_hotp_value, hotp_value
from django.test import Client
from django.urls import reverse

from reporting.accounts.models import User

PASSWORD = "kiln barley ledger"
NEWCOMER = {"name": "Plant engineer", "password1": PASSWORD, "password2": PASSWORD}


def client_of(user):
    client = Client()
    client.force_login(user)
    return client


def member_of(organisation, *roles, email="colleague@example.com"):
    user = User.objects.create_user(email, PASSWORD, name=email.partition("@")[0].title())
    return user.memberships.create(organisation=organisation, roles=list(roles))


def sign_in(client, email, password=PASSWORD):
    return client.post(reverse("account_login"), {"login": email, "password": password}, follow=True)


def link_in(text):
    """The path of the secret link in a page or a message."""
    return re.search(r"/accounts/link/[\w/-]+", text)[0]


def invite(client, organisation, email="new@example.com", roles=("preparer",)):
    return client.post(reverse("invite_member", args=[organisation.pk]), {"email": email, "roles": roles})


def resave(client, url, **answers):
    """Open a page that guards against stale saves, and save it."""
    return client.post(url, {"revision": client.get(url).context["form"].revision, **answers})


def code_for(secret):
    return format_hotp_value(hotp_value(secret, int(time.time()) // 30))
