import pytest
from allauth.mfa.models import Authenticator
from django.contrib.auth import get_user
from django.urls import reverse
from pytest_django.asserts import assertContains, assertRedirects

from reporting.accounts.models import Policy
from tests.reporting.accounts.people import PASSWORD, code_for, sign_in

CODE_PAGE = "/accounts/sign-in/code/"


def turn_on(client):
    secret = client.get(reverse("mfa_activate_totp")).context["form"].secret
    return client.post(reverse("mfa_activate_totp"), {"code": code_for(secret)}, follow=True)


def test_a_recovery_code_works_once(client, user):
    sign_in(client, user.email)
    code = turn_on(client).context["unused_codes"][0]
    assertContains(client.get(reverse("mfa_download_recovery_codes")), code)
    for is_let_in in [True, False]:
        client.logout()
        assertContains(sign_in(client, user.email), "Enter your code")
        client.post(CODE_PAGE, {"code": code})
        assert get_user(client).is_authenticated == is_let_in


def test_the_admin_asks_for_the_code_too(client, user, secret):
    user.is_library_admin = True
    user.save()
    sign_in_page, _ = client.get(reverse("admin:index"), follow=True).redirect_chain[-1]
    assertRedirects(client.post(sign_in_page, {"login": user.email, "password": PASSWORD}), CODE_PAGE)
    assert client.get(CODE_PAGE).context["user"].is_anonymous
    code = code_for(secret)
    assertRedirects(client.post(CODE_PAGE, {"code": f"{code[:3]} {code[3:]}"}), reverse("admin:index"))


def test_wrong_codes_are_rate_limited(client, user, secret):
    sign_in(client, user.email)
    for _ in range(5):
        assertContains(client.post(CODE_PAGE, {"code": "wrong"}), "That code is wrong")
    assertContains(client.post(CODE_PAGE, {"code": code_for(secret)}), "Too many failed")


@pytest.mark.parametrize("answers", [{"code": ""}, {"code": "ü\0"}])
def test_no_code_lets_nobody_in(client, user, secret, answers):
    sign_in(client, user.email)
    assertContains(client.post(CODE_PAGE, answers), "Enter your code")
    assert get_user(client).is_anonymous


def test_an_older_session_needs_the_password_to_turn_it_off(user_client, secret):
    off = reverse("mfa_deactivate_totp")
    confirm = user_client.get(off).url
    assertContains(user_client.post(confirm, {"password": "wrong"}), "not your password")
    assertContains(user_client.post(confirm, {"password": PASSWORD}, follow=True), "Turn off two-step sign-in?")
    assertContains(user_client.post(off, follow=True), "Two-step sign-in is off")
    assert not Authenticator.objects.exists()


def test_once_it_is_required_an_open_session_can_only_set_it_up(operator_client, user_client, organisation):
    operator_client.post(reverse("policy"), {"requires_two_step": "on"})
    rename = reverse("rename_organisation", args=[organisation.pk])
    for response in [user_client.get("/"), user_client.post(rename), operator_client.get(reverse("admin:index"))]:
        assert response.url == reverse("mfa_activate_totp")

    assertContains(user_client.get("/", follow=True), "This site requires two-step sign-in")
    user_client.post(reverse("account_reauthenticate"), {"password": PASSWORD})
    assertContains(turn_on(user_client), "Your recovery codes")
    assert user_client.get("/").status_code == 200

    user_client.post(reverse("mfa_deactivate_totp"))
    assert user_client.get("/").url == reverse("mfa_activate_totp")
    assertRedirects(user_client.post(reverse("account_logout")), reverse("account_login"))


def test_it_can_be_made_optional_again(client, operator):
    Policy.objects.create(requires_two_step=True)
    sign_in(client, operator.email)
    turn_on(client)
    assertContains(client.post(reverse("policy"), follow=True), "Two-step sign-in is optional")
    assert not Policy.current().requires_two_step
