import pytest
from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import ValidationError
from django.db import IntegrityError

from reporting.accounts.models import Organisation, User

pytestmark = pytest.mark.django_db


def test_a_member_sees_only_their_own_organisations(user, organisation):
    Organisation.objects.create(name="Another organisation")
    assert list(Organisation.objects.visible_to(user)) == [organisation]


def test_neither_a_stranger_nor_the_operator_sees_an_organisation(organisation, admin_user):
    assert not Organisation.objects.visible_to(AnonymousUser())
    assert not Organisation.objects.visible_to(admin_user)


def test_an_address_is_found_in_any_case():
    user = User.objects.create_user("Engineer@Example.com")
    assert User.objects.get_by_natural_key("ENGINEER@example.com") == user


def test_an_address_cannot_be_reused_in_another_case(user):
    twin = User(email=user.email.upper(), name="Twin", password="!")
    with pytest.raises(ValidationError, match="already exists"):
        twin.full_clean()
    with pytest.raises(IntegrityError):
        User.objects.create(email=user.email.upper())
