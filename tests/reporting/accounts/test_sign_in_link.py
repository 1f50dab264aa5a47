from datetime import datetime, timedelta
from io import StringIO

import pytest
from allauth.account.forms import default_token_generator
from allauth.mfa.models import Authenticator
from django.contrib.auth import get_user
from django.core.management import CommandError, call_command
from django.test import Client
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains, assertRedirects

from reporting.accounts import recovery
from tests.reporting.accounts.people import client_of, link_in

ANSWERS = {"new_password1": "roaster stack audit", "new_password2": "roaster stack audit"}


def link_for(email):
    call_command("sign_in_link", email, stdout=(printed := StringIO()), stderr=StringIO())
    return link_in(printed.getvalue())


def test_it_sets_a_password_once_and_ends_other_sessions(client, user, user_client):
    link = link_for(user.email.upper())
    assertNotContains(Client().get(link), "two-step")
    assertRedirects(client.post(link, ANSWERS), reverse("home"))
    assert get_user(client).check_password("roaster stack audit")
    assert get_user(user_client).is_anonymous
    assertContains(Client().post(link, ANSWERS), "no longer works", status_code=404)


def test_it_keeps_the_second_step_unless_that_is_lost(user, secret, regulator):
    client = client_of(regulator)
    assertRedirects(client.post(link_for(user.email), ANSWERS), reverse("mfa_authenticate"))
    assert get_user(client).is_anonymous

    response = client.post(link_for(user.email), ANSWERS | {"remove_two_step": "on"}, follow=True)
    assertContains(response, "Two-step sign-in is off")
    assert get_user(client) == user
    assert not Authenticator.objects.exists()


def test_it_expires(client, user, monkeypatch):
    link = link_for(user.email)
    monkeypatch.setattr(recovery.tokens, "_now", lambda: datetime.now() + timedelta(minutes=61))  # noqa: DTZ005
    assert client.get(link).status_code == 404


def test_a_mailed_reset_link_does_not_pass_for_one(client, user):
    assert client.get(reverse("recover", args=[user.pk, default_token_generator.make_token(user)])).status_code == 404


def test_an_unknown_or_closed_account_is_explained(client, user):
    link = link_for(user.email)
    user.is_active = False
    user.save()
    assert client.post(link, ANSWERS).status_code == 404
    with pytest.raises(CommandError, match="is closed"):
        link_for(user.email)
    with pytest.raises(CommandError, match="No account has the address nobody@"):
        link_for("nobody@example.com")
