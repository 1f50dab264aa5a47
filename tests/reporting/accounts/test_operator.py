from django.contrib.auth import get_user
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from reporting.accounts.models import Invitation, Organisation
from reporting.accounts.views.operator import PAGE_SIZE
from tests.reporting.accounts.people import NEWCOMER, client_of, link_in, resave


def test_an_organisation_is_added_once_and_its_manager_joins(client, operator, operator_client):
    answers = {"name": "Maltings", "email": "manager@example.com"}
    link = link_in(operator_client.post(reverse("add_organisation"), answers).text)
    assertContains(operator_client.post(reverse("add_organisation"), answers | {"name": "maltings"}), "already")
    assertContains(operator_client.get(reverse("people")), "No manager")

    client.post(link, NEWCOMER)
    assert get_user(client).roles_in(Organisation.objects.get().pk) == ["preparer", "certifier", "manager"]
    assertNotContains(operator_client.get(reverse("people")), "No manager")
    assert not Organisation.objects.visible_to(operator)


def test_a_regulator_joins_and_lands_on_the_queue(client, operator_client, edition):
    url = reverse("invite_official")
    assertContains(operator_client.post(url, {"email": "new@example.com"}), "Tick at least one")
    link = link_in(operator_client.post(url, {"email": "new@example.com", "jurisdictions": ["WA", "NT"]}).text)
    assert client.post(link, NEWCOMER, follow=True).resolver_match.view_name == "review:queue"
    assert get_user(client).offices == ["regulator for NT, WA"]


def test_an_invitation_adds_to_an_office(operator_client, regulator):
    offer = {"email": regulator.email, "jurisdictions": ["SA"], "is_library_admin": "on"}
    client = client_of(regulator)
    client.post(link_in(operator_client.post(reverse("invite_official"), offer).text))
    assert get_user(client).offices == ["regulator for SA, VIC", "library admin"]


def test_removing_an_office_takes_effect_at_once_and_no_invitation_undoes_it(operator_client, library_admin):
    client = client_of(library_admin)
    assert client.get(reverse("admin:index")).status_code == 200
    operator_client.post(reverse("invite_official"), {"email": library_admin.email, "is_library_admin": "on"})
    resave(operator_client, reverse("person", args=[library_admin.pk]))
    assert client.get(reverse("admin:index"), follow=True).status_code == 403
    assert not Invitation.objects.exists()


def test_closing_an_account_signs_it_out_and_can_be_undone(operator_client, user, user_client):
    close = reverse("close_account", args=[user.pk])
    assertContains(operator_client.get(close), "the only manager of")
    assert get_user(user_client) == user
    assertContains(operator_client.post(close, follow=True), "Account closed")
    assert user_client.get(reverse("account")).url.startswith(reverse("account_login"))

    operator_client.post(reverse("reopen_account", args=[user.pk]))
    assert client_of(user).get(reverse("account")).status_code == 200


def test_the_operator_cannot_close_their_own_account(operator, operator_client):
    assertContains(operator_client.post(reverse("close_account", args=[operator.pk]), follow=True), "You cannot close")


def test_lists_are_searched_and_paged(operator_client, user, regulator):
    def found(route, **query):
        return [str(row) for row in operator_client.get(reverse(route), query).context["found"]]

    Organisation.objects.bulk_create(Organisation(name=f"Works {number:02}") for number in range(PAGE_SIZE + 1))
    assert found("people", q="works", page=2) == [f"Works {PAGE_SIZE}"]
    assert found("everyone", q="EXAMPLE facility") == ["Facility reporter"]
    assert found("everyone", q="%") == []
    assert len(found("everyone", q="\0", page="last")) == 3


def test_nobody_else_reaches_the_operators_pages(user, regulator, library_admin):
    urls = [reverse(route) for route in ["add_organisation", "everyone", "invite_official", "policy"]]
    urls += [reverse(route, args=[user.pk]) for route in ["person", "close_account", "reopen_account"]]
    for client in map(client_of, [user, regulator, library_admin]):
        assert {method(url).status_code for url in urls for method in [client.get, client.post]} == {404}
