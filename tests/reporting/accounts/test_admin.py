import pytest
from django.urls import reverse
from pytest_django.asserts import assertContains

from reporting.accounts.models import Organisation, User


def test_the_operator_adds_a_person_to_an_organisation(admin_client, organisation):
    admin_client.post(
        reverse("admin:accounts_user_add"),
        {
            "email": "Engineer@Example.com",
            "name": "Plant engineer",
            "password1": "kiln barley ledger",
            "password2": "kiln barley ledger",
            "memberships-TOTAL_FORMS": 1,
            "memberships-INITIAL_FORMS": 0,
            "memberships-0-organisation": organisation.pk,
        },
    )
    engineer = User.objects.get(email="engineer@example.com")
    assert engineer.check_password("kiln barley ledger")
    assert Organisation.objects.visible_to(engineer).get() == organisation


@pytest.mark.parametrize("model", ["user", "organisation", "membership"])
def test_each_list_can_be_searched_and_its_rows_opened(admin_client, user, model):
    found = admin_client.get(reverse(f"admin:accounts_{model}_changelist"), {"q": "r"}).context["cl"].result_list[0]
    assertContains(admin_client.get(reverse(f"admin:accounts_{model}_change", args=[found.pk])), str(found))


def test_a_reporter_cannot_open_the_admin(user_client):
    assert user_client.get(reverse("admin:index"), follow=True).status_code == 403
