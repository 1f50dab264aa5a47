"""Invitations on a site with no mail, where the inviter is shown the link."""

import logging
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.contrib.auth import get_user
from django.db import connection
from django.test import Client
from django.urls import reverse
from django.utils import timezone
from pytest_django.asserts import assertContains, assertRedirects

from config.logs import Formatter
from reporting.accounts.models import Invitation, Organisation, User
from tests.reporting.accounts.people import NEWCOMER, PASSWORD, client_of, invite, link_in, member_of, resave, sign_in


@pytest.fixture
def link(user_client, organisation):
    return link_in(invite(user_client, organisation, "New@Example.com", ["certifier", "preparer"]).text)


def is_gone(link):
    response = Client().post(link, NEWCOMER)
    return response.status_code == 404 and "no longer works" in response.text


def test_a_newcomer_joins_once_with_the_address_and_roles_offered(client, link, organisation):
    assert link.split("/")[-2] not in str(Invitation.objects.values().get())
    for _ in range(2):
        assertContains(client.get(link), "join Test organisation as preparer and certifier")

    assertRedirects(client.post(link, NEWCOMER | {"email": "other@example.com", "roles": "manager"}), reverse("home"))
    newcomer = get_user(client)
    assert (newcomer.email, newcomer.name) == ("new@example.com", "Plant engineer")
    assert newcomer.roles_in(organisation.pk) == ["preparer", "certifier"]
    assert newcomer.check_password(PASSWORD)
    assert is_gone(link)


def test_a_weak_password_keeps_the_name_and_the_link(client, link):
    response = client.post(link, NEWCOMER | {"password1": "barley", "password2": "barley"})
    assertContains(response, "too short")
    assertContains(response, "Plant engineer")
    assert not is_gone(link)


def test_a_link_never_opens_an_account_that_exists(client, link, user_client, organisation):
    consultant = member_of(Organisation.objects.create(name="Another"), "preparer", email="new@example.com").user
    takeover = {"name": "Taken", "password1": "roaster stack audit", "password2": "roaster stack audit"}
    assertContains(client.post(link, takeover), "Sign in to accept")
    assertContains(user_client.post(link, takeover), "Sign out and continue")
    assert get_user(client).is_anonymous
    assert not consultant.roles_in(organisation.pk)

    sign_in(client, consultant.email)
    assertContains(client.get(link), "This adds to the access")
    client.post(link, takeover)
    assert Organisation.objects.visible_to(consultant).count() == 2
    assert get_user(client).name == "New"


def test_someone_signed_in_does_not_use_up_a_newcomers_link(link, user_client):
    assertContains(user_client.post(link, NEWCOMER), "you are signed in as")
    assert not is_gone(link)


def test_an_expired_invitation_can_be_renewed(link, user_client, organisation):
    Invitation.objects.update(expires_at=timezone.now())
    assert is_gone(link)
    assertContains(user_client.get(organisation.get_absolute_url()), "Invitation expired")
    response = user_client.post(reverse("renew_invitation", args=[Invitation.objects.get().pk]))
    assert "no-store" in response["Cache-Control"]
    assert is_gone(link)
    assert not is_gone(link_in(response.text))


@pytest.mark.parametrize("route", ["invite_member", "renew_invitation"])
def test_a_reload_shows_the_same_link_and_never_revives_an_old_one(route, link, site, organisation):
    def fresh_form():
        if route == "renew_invitation":
            return next(
                form for form in site.get(organisation.get_absolute_url()).forms.values() if "renew" in form.action
            )
        form = list(site.get(reverse(route, args=[organisation.pk])).forms.values())[-1]
        form["email"], form["roles"] = "new@example.com", ["preparer"]
        return form

    form = fresh_form()
    first = link_in(form.submit().text)
    assert link_in(form.submit().text) == first
    second = link_in(fresh_form().submit().text)
    assert "Nothing was changed" in form.submit().follow().text
    assert [is_gone(each) for each in (link, first, second)] == [True, True, False]


def test_a_second_invitation_replaces_the_first_and_can_be_withdrawn(link, user_client, organisation):
    second = link_in(invite(user_client, organisation).text)
    assert is_gone(link)
    user_client.post(reverse("withdraw_invitation", args=[Invitation.objects.get().pk]))
    assert is_gone(second)


@pytest.mark.parametrize("loss", ["demoted", "removed", "closed"])
def test_an_invitation_is_void_for_good_once_its_inviter_loses_the_right(loss, user, operator_client, organisation):
    manager = member_of(organisation, "manager")
    link = link_in(invite(client_of(manager.user), organisation).text)
    match loss:
        case "demoted":
            resave(operator_client, reverse("change_roles", args=[manager.pk]), roles="preparer")
        case "removed":
            operator_client.post(reverse("remove_member", args=[manager.pk]))
        case "closed":
            operator_client.post(reverse("close_account", args=[manager.user.pk]))
    manager.save()
    manager.user.save()
    assert is_gone(link)


def test_so_is_one_whose_inviter_was_changed_outside_these_pages(link, user):
    user.memberships.update(roles=["preparer"])
    assert is_gone(link)


@pytest.mark.parametrize(
    ("email", "roles", "message"),
    [
        ("REPORTER@example.com", ["preparer"], "a member already"),
        ("new@example.com", [], "Choose at least one role"),
        ("new@example.com", ["operator"], "not one of the available choices"),
        ("a@example.com, b@example.com", ["preparer"], "Enter a valid email address"),
    ],
)
def test_a_bad_invitation_is_explained(user_client, organisation, email, roles, message):
    response = invite(user_client, organisation, email, roles)
    assertContains(response, message)
    assertContains(response, email)
    assert not Invitation.objects.exists()


def test_invitations_are_rate_limited(user_client, organisation):
    assert ["too many" in invite(user_client, organisation).text for _ in range(6)] == [False] * 5 + [True]
    renewal = user_client.post(reverse("renew_invitation", args=[Invitation.objects.get().pk]), follow=True)
    assertContains(renewal, "too many")
    assertContains(invite(user_client, organisation, "other@example.com"), "/accounts/link/join/")


def test_trying_links_is_rate_limited(client, db):
    assert [client.post(reverse("join", args=["wrong"])).status_code for _ in range(21)] == [404] * 20 + [429]


def test_a_failed_request_logs_no_link(link, caplog):
    assert Client(enforce_csrf_checks=True).post(link, NEWCOMER).status_code == 403
    assert any(isinstance(handler.formatter, Formatter) for handler in logging.root.handlers)
    assert Formatter().format(caplog.records[-1]).endswith(": /accounts/link/join/[hidden]")


def test_two_links_to_one_address_used_at_once_make_one_account(transactional_db, link, operator_client):
    def join(link):
        try:
            return Client().post(link, NEWCOMER).status_code
        finally:
            connection.close()

    offer = {"email": "new@example.com", "jurisdictions": "VIC"}
    other = link_in(operator_client.post(reverse("invite_official"), offer).text)
    with ThreadPoolExecutor(2) as threads:
        assert sorted(threads.map(join, [link, other])) == [200, 302]
    assert User.objects.filter(email="new@example.com").count() == Invitation.objects.count() == 1
