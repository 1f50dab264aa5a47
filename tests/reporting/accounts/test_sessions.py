"""What ends a session or an API token."""

from datetime import timedelta

import pytest
from allauth.account.forms import default_token_generator
from allauth.account.utils import user_pk_to_url_str
from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret
from django.contrib.auth import get_user
from django.contrib.sessions.models import Session
from django.core.cache import cache
from django.db import connection
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from reporting.accounts import recovery, sessions
from reporting.accounts.models import Policy
from reporting.api.models import Token
from tests.pages import signed_in

NEW = "roaster stack audit"


def program_of(user):
    client = Client(headers={"Authorization": f"Bearer {Token.objects.issue(user, 'Tests')}"})
    return lambda: client.get("/api/v1/submissions").status_code


def reset(user, operator_client):
    key = [user_pk_to_url_str(user), default_token_generator.make_token(user)]
    client = Client()
    client.post(
        client.get(reverse("account_reset_password_from_key", args=key)).url, {"password1": NEW, "password2": NEW}
    )


def recover(user, operator_client):
    link = reverse("recover", args=[user.pk, recovery.tokens.make_token(user)])
    assert "tokens are revoked" in Client().post(link, {"new_password1": NEW, "new_password2": NEW}, follow=True).text


def close_and_reopen(user, operator_client):
    for route in ["close_account", "reopen_account"]:
        operator_client.post(reverse(route, args=[user.pk]))


@pytest.mark.parametrize("event", [reset, recover, close_and_reopen])
def test_whoever_had_got_in_is_shut_out(event, user, regulator, operator_client):
    browsers, programs = [signed_in(user), signed_in(regulator)], [program_of(user), program_of(regulator)]
    user.refresh_from_db()
    event(user, operator_client)
    assert [get_user(browser).is_authenticated for browser in browsers] == [False, True]
    assert [call() for call in programs] == [401, 200]


def test_a_token_waits_for_a_required_second_step(user):
    call = program_of(user)
    Policy.objects.create(requires_two_step=True)
    assert call() == 403
    TOTP.activate(user, generate_totp_secret())
    assert call() == 200


def test_only_what_has_expired_is_cleared(user, regulator):
    signed_in(user)
    Session.objects.update(expire_date=timezone.now() - timedelta(minutes=1))
    current = signed_in(regulator).session.session_key
    cache.set("expired", 1, -60)
    cache.set("current", 1, 60)
    sessions.clear_expired(timestamp=0)
    assert [session.pk for session in Session.objects.all()] == [current]
    assert connection.cursor().execute("SELECT cache_key FROM cache").fetchall() == [(cache.make_key("current"),)]
