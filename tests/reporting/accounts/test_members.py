from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from pytest_django.asserts import assertContains, assertRedirects

from reporting.accounts.models import Invitation, Membership, Organisation
from tests.reporting.accounts.people import client_of, invite, member_of, resave


def test_a_manager_changes_roles_and_removal_takes_effect_at_once(user_client, organisation, report):
    member = member_of(report.facility.organisation, "preparer")
    colleague = client_of(member.user)
    resave(user_client, reverse("change_roles", args=[member.pk]), roles=["manager", "certifier"])
    assert member.user.roles_in(organisation.pk) == ["certifier", "manager"]

    removal = reverse("remove_member", args=[member.pk])
    assertContains(user_client.get(removal), "Remove Colleague from Test organisation?")
    assert colleague.get(report.get_absolute_url()).status_code == 200
    user_client.post(removal)
    assert colleague.get(report.get_absolute_url()).status_code == 404


def test_a_stale_page_does_not_undo_another_managers_change(user_client, organisation):
    member = member_of(organisation, "preparer", "certifier")
    url = reverse("change_roles", args=[member.pk])
    revision = user_client.get(url).context["form"].revision
    resave(user_client, url, roles=["preparer"])
    response = user_client.post(url, {"revision": revision, "roles": ["preparer", "certifier", "manager"]})
    assertContains(response, "Saved meanwhile: Preparer</p>")
    assert member.user.roles_in(organisation.pk) == ["preparer"]


def test_an_organisation_keeps_a_manager_who_can_sign_in(user, user_client, organisation):
    other = member_of(organisation, "manager").user
    other.is_active = False
    other.save()
    own = user.memberships.get()
    assertContains(resave(user_client, reverse("change_roles", args=[own.pk]), roles="preparer"), "must keep a manager")
    assertContains(user_client.post(reverse("remove_member", args=[own.pk]), follow=True), "must keep a manager")
    assert "manager" in user.roles_in(organisation.pk)

    other.is_active = True
    other.save()
    assertRedirects(user_client.post(reverse("remove_member", args=[own.pk])), reverse("home"))


def test_two_managers_cannot_each_remove_the_other(transactional_db, user, organisation):
    def remove(client, member):
        try:
            return client.post(reverse("remove_member", args=[member.pk])).status_code
        finally:
            connection.close()

    first, second = user.memberships.get(), member_of(organisation, "manager")
    with ThreadPoolExecutor(2) as threads:
        statuses = threads.map(remove, [client_of(first.user), client_of(second.user)], [second, first])
    assert sorted(statuses) == [302, 404]
    assert Membership.objects.managers().count() == 1


def test_only_its_managers_reach_an_organisations_people(user, user_client, organisation, regulator, library_admin):
    invite(user_client, organisation)
    routes = {
        organisation: ["organisation", "rename_organisation", "invite_member"],
        user.memberships.get(): ["change_roles", "remove_member"],
        Invitation.objects.get(): ["renew_invitation", "withdraw_invitation"],
    }
    urls = [reverse(name, args=[row.pk]) for row, names in routes.items() for name in names]

    consultant = member_of(organisation, "preparer", "certifier").user
    consultant.memberships.create(organisation=Organisation.objects.create(name="Their own"), roles=["manager"])
    for outsider in [consultant, regulator, library_admin]:
        client = client_of(outsider)
        assert {client.post(url).status_code for url in urls} == {404}


def test_people_opens_on_the_one_organisation_or_lists_several(user, user_client, organisation, regulator):
    assertRedirects(user_client.get(reverse("people")), organisation.get_absolute_url())
    for name, role in [("Managed", "manager"), ("Only prepared", "preparer")]:
        user.memberships.create(organisation=Organisation.objects.create(name=name), roles=[role])
    response = user_client.get(reverse("people"))
    assert [each.name for each in response.context["found"]] == ["Managed", "Test organisation"]
    assert regulator.email not in response.text
    assert client_of(regulator).get(reverse("people")).status_code == 404


def test_names_can_be_changed(user, user_client, organisation):
    resave(user_client, reverse("rename_organisation", args=[organisation.pk]), name="<b>Malt</b>")
    response = user_client.post(reverse("change_name"), {"name": "Site manager"}, follow=True)
    assertContains(response, "&lt;b&gt;Malt&lt;/b&gt;")
    assertContains(response, "Site manager")


def test_the_pages_make_no_more_queries_for_more_people(user, operator_client, organisation):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            for url in [reverse("people"), reverse("everyone"), organisation.get_absolute_url()]:
                assert operator_client.get(url).status_code == 200
        return len(captured)

    few = queries()
    for number in range(3):
        member_of(organisation, "preparer", email=f"member{number}@example.com")
        member_of(Organisation.objects.create(name=f"Other {number}"), "manager", email=f"other{number}@example.com")
        invite(operator_client, organisation, f"new{number}@example.com")
    assert queries() == few


@pytest.mark.parametrize(
    ("who", "links"),
    [
        ("user", {"Facilities", "People"}),
        ("preparer", {"Facilities"}),
        ("regulator", {"Review"}),
        ("library_admin", {"Edit the library"}),
        ("operator", {"People", "Edit the library"}),
    ],
)
def test_the_header_shows_each_person_their_own_links_with_no_query(who, links, request, organisation):
    person = member_of(organisation, "preparer").user if who == "preparer" else request.getfixturevalue(who)
    client = client_of(person)
    with CaptureQueriesContext(connection) as captured:
        header = client.get(reverse("change_name")).text.partition("</header>")[0]
    assert {link for link in ["Facilities", "People", "Review", "Edit the library"] if f">{link}<" in header} == links
    assert len(captured) == 2  # The session, and the person.
