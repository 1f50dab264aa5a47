import pytest
from django.contrib.auth import get_user
from django.contrib.auth.models import Permission
from django.core.exceptions import ImproperlyConfigured
from django.urls import NoReverseMatch, reverse
from pytest_django.asserts import assertContains, assertRedirects

from reporting.accounts import demo
from reporting.accounts.models import Organisation, User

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


def test_the_library_admin_can_only_view_the_library(organisation):
    admin = User.objects.get(email=demo.LIBRARY_ADMIN.email)
    library = Permission.objects.filter(content_type__app_label="factors")
    assert admin.get_all_permissions() == {f"factors.view_{each.content_type.model}" for each in library}
    assert not Organisation.objects.visible_to(admin)


def test_a_demo_account_has_no_password_to_change(client, organisation):
    client.post(reverse("demo_sign_in", args=["reporter"]))
    assertContains(client.get(reverse("account_change_password"), follow=True), "no password to change")


def test_a_real_site_has_neither_the_accounts_nor_the_route():
    with pytest.raises(ImproperlyConfigured, match="serve --demo"):
        demo.create_accounts()
    with pytest.raises(NoReverseMatch):
        reverse("demo_sign_in", args=["reporter"])
