import pytest
from django.contrib.auth import get_user
from django.core.exceptions import ImproperlyConfigured
from django.urls import NoReverseMatch, reverse
from pytest_django.asserts import assertContains, assertRedirects

from reporting.accounts import demo
from reporting.accounts.models import Invitation, Membership, Organisation, User

pytestmark = pytest.mark.django_db


@pytest.fixture
def organisation(demo_mode):
    return demo.create_accounts()


def test_the_accounts_are_made_once(organisation):
    Organisation.objects.update(name="Renamed")
    assert demo.create_accounts() == Organisation.objects.get() == organisation
    assert [user.has_usable_password() for user in User.objects.all()] == [False] * len(demo.ROLES)


@pytest.mark.parametrize("role", demo.ROLES.values(), ids=demo.ROLES)
def test_each_role_signs_in_with_one_click(client, organisation, role):
    button = reverse("demo_sign_in", args=[role.slug])
    assertContains(client.get(reverse("account_login")), button)
    assertRedirects(client.post(button), reverse(role.landing_page))
    assert get_user(client).name == role.name


def test_each_shortcut_signs_in_and_goes_on(django_app, organisation):
    for shortcut in demo.SHORTCUTS:
        django_app.reset()
        forms = django_app.get(reverse("account_login")).forms.values()
        response = next(form for form in forms if shortcut.name in form.text).submit()
        assert response.location == reverse(shortcut.route)
        assert django_app.get(reverse("account")).context["user"].name == shortcut.persona.name


def test_a_shortcut_cannot_lead_off_the_site(client, organisation):
    response = client.post(reverse("demo_sign_in", args=["reporter"]), {"next": "https://elsewhere.invalid/"})
    assert response.url == reverse("home")


def test_a_visitor_can_look_at_the_people_but_not_change_them(client, organisation):
    client.post(reverse("demo_sign_in", args=["reporter"]))
    before = list(User.objects.values()), list(Membership.objects.values())
    assertContains(client.get(reverse("account")), "accounts have neither")
    assertContains(client.get(reverse("invite_member", args=[organisation.pk])), "Invite someone")

    answers = {"email": "new@example.com", "roles": ["manager"], "name": "Renamed"}
    for url in [
        reverse("invite_member", args=[organisation.pk]),
        reverse("rename_organisation", args=[organisation.pk]),
        reverse("change_roles", args=[organisation.memberships.get().pk]),
        reverse("remove_member", args=[organisation.memberships.get().pk]),
        reverse("change_name"),
    ]:
        assertContains(client.post(url, answers, follow=True), "Nothing was changed")
    assert (list(User.objects.values()), list(Membership.objects.values())) == before
    assert not Invitation.objects.exists()


@pytest.mark.parametrize("route", ["account_change_password", "account_reset_password", "mfa_activate_totp"])
def test_the_demo_has_no_page_that_could_lock_its_accounts(demo_mode, route):
    with pytest.raises(NoReverseMatch):
        reverse(route)


def test_a_real_site_has_neither_the_accounts_nor_the_route():
    with pytest.raises(ImproperlyConfigured, match="serve --demo"):
        demo.create_accounts()
    with pytest.raises(NoReverseMatch):
        reverse("demo_sign_in", args=["reporter"])
