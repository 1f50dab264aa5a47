import pytest
from django.contrib.auth import get_user
from django.core.management import call_command
from django.urls import reverse
from pytest_django.asserts import assertContains, assertRedirects

PASSWORD = "kiln barley ledger"


@pytest.fixture
def user(user):
    user.set_password(PASSWORD)
    user.save()
    return user


def sign_in(client, email, password=PASSWORD):
    return client.post(reverse("account_login"), {"login": email, "password": password}, follow=True)


@pytest.mark.django_db
@pytest.mark.parametrize("page", ["home", "account_change_password", "admin:index", "admin:login"])
def test_a_stranger_is_sent_to_sign_in(client, page):
    assert client.get(reverse(page), follow=True).resolver_match.url_name == "account_login"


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
    assertRedirects(user_client.post(page, answers), reverse("home"))
    user.refresh_from_db()
    assert user.check_password("roaster stack audit")


def test_the_operator_can_set_a_forgotten_password(client, user, monkeypatch):
    monkeypatch.setattr("getpass.getpass", lambda prompt: "roaster stack audit")
    call_command("changepassword", user.email.upper())
    sign_in(client, user.email, "roaster stack audit")
    assert get_user(client) == user


def test_a_browser_is_signed_in_and_gets_static_files(user_page, live_server):
    assert user_page.url == live_server.url + reverse("home")
    assert user_page.goto(f"{live_server.url}/static/admin/css/base.css").ok
