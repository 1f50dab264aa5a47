import pytest
from django.urls import reverse
from pytest_django.asserts import assertContains, assertRedirects

from reporting.accounts import first_account
from reporting.accounts.models import Organisation, User

pytestmark = pytest.mark.django_db

ANSWERS = {
    "organisation": "Test organisation",
    "name": "Operator",
    "email": "Operator@Example.com",
    "password1": "kiln barley ledger",
    "password2": "kiln barley ledger",
}


def test_the_link_creates_the_operator_and_signs_them_in(client):
    assertRedirects(client.post(first_account.link(), ANSWERS), reverse("home"))
    operator = User.objects.get(email="operator@example.com")
    assert operator.is_superuser
    assert operator.check_password("kiln barley ledger")
    assert Organisation.objects.visible_to(operator).get().name == "Test organisation"


def test_an_operator_who_reports_for_nobody_lands_on_people(client):
    response = client.post(first_account.link(), ANSWERS | {"organisation": ""}, follow=True)
    assert response.resolver_match.url_name == "people"
    assert not Organisation.objects.exists()


def test_the_link_works_once(client):
    client.post(first_account.link(), ANSWERS)
    client.logout()
    response = client.post(first_account.link(), ANSWERS | {"email": "second@example.com"}, follow=True)
    assertContains(response, "That link has been used")
    assert User.objects.count() == 1


def test_the_loser_of_a_race_creates_nothing(user):
    assert first_account.create(name="Late", email="late@example.com", password="x", organisation="Late") is None
    assert (User.objects.count(), Organisation.objects.count()) == (1, 1)


def test_another_sites_link_does_not_work(client, settings):
    link = first_account.link()
    settings.SECRET_KEY = "another site's key"
    assert client.post(link, ANSWERS).status_code == 404


def test_a_weak_password_is_refused_and_the_rest_is_kept(client):
    response = client.post(first_account.link(), ANSWERS | {"password1": "barley", "password2": "barley"})
    assertContains(response, "too short")
    assertContains(response, "Test organisation")
    assert first_account.is_needed()


def test_the_sign_in_page_does_not_give_the_link_away(client):
    response = client.get(reverse("account_login"))
    assertContains(response, "There are no accounts yet")
    assert first_account.token() not in response.text
