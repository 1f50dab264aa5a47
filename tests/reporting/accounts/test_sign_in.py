import pytest
from django.contrib.auth import get_user
from django.urls import reverse
from pytest_django.asserts import assertContains, assertRedirects

from tests.reporting.accounts.people import PASSWORD, sign_in


@pytest.mark.django_db
@pytest.mark.parametrize("route", ["home", "account_change_password", "admin:index", "admin:login"])
def test_a_stranger_is_sent_to_sign_in(client, route):
    assert client.get(reverse(route), follow=True).resolver_match.url_name == "account_login"


def test_signing_in_ignores_the_case_of_the_address(client, user):
    assertRedirects(sign_in(client, user.email.upper()), reverse("home"))
    assert get_user(client) == user


def test_repeated_wrong_passwords_lock_the_account_for_a_while(client, user):
    for _ in range(5):
        assertContains(sign_in(client, user.email, "wrong"), "not correct")
    assertContains(sign_in(client, user.email), "Too many failed")
    assert get_user(client).is_anonymous


def test_the_admin_takes_no_password_of_its_own(client, admin_user):
    client.post(reverse("admin:login"), {"username": admin_user.email, "password": "password"})
    assert get_user(client).is_anonymous


def test_the_admin_holds_only_the_library(admin_client, user_client):
    apps = admin_client.get(reverse("admin:index")).context["available_apps"]
    assert [app["app_label"] for app in apps] == ["factors"]
    assert admin_client.get("/admin/password_change/").status_code == 404
    assert user_client.get(reverse("admin:index"), follow=True).status_code == 403


def test_a_closed_account_is_told_so(client, user):
    user.is_active = False
    user.save()
    assertContains(sign_in(client, user.email), "This account is closed")


def test_signing_out_takes_a_post(user_client):
    assertContains(user_client.get(reverse("account_logout")), "Sign out")
    assert get_user(user_client).is_authenticated
    assertRedirects(user_client.post(reverse("account_logout")), reverse("account_login"))
    assert get_user(user_client).is_anonymous


def test_a_password_can_be_changed(user_client, user):
    page = reverse("account_change_password")
    assertContains(user_client.get(page), "Current password")
    answers = {"oldpassword": PASSWORD, "password1": "roaster stack audit", "password2": "roaster stack audit"}
    assertRedirects(user_client.post(page, answers), reverse("account"))
    user.refresh_from_db()
    assert user.check_password("roaster stack audit")


def test_an_account_with_no_password_is_told_how_to_get_one(django_app, regulator):
    django_app.set_user(regulator)
    assert "has no password yet" in django_app.get("/accounts/password/").follow()


@pytest.mark.parametrize(
    ("asked", "reached"), [("/library/", "/library/"), ("http://[", "/"), ("//example.invalid", "/")]
)
def test_signing_in_leads_on_only_to_a_page_of_this_site(client, user, asked, reached):
    answers = {"login": user.email, "password": PASSWORD, "next": asked}
    assert client.post(reverse("account_login"), answers).url == reached
