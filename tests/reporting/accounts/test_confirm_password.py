import pytest
from django.db import transaction
from django.forms import ValidationError

from reporting.accounts.forms import confirm_password
from tests.reporting.accounts.people import PASSWORD


@pytest.fixture
def refusal(rf, user):
    request = rf.post("/")
    request.user = user

    @transaction.atomic
    def refusal(password):
        try:
            confirm_password(request, password)
        except ValidationError as error:
            return error.code

    return refusal


def test_five_wrong_passwords_stop_even_the_right_one(refusal):
    assert [refusal("wrong") for _ in range(5)] == ["incorrect_password"] * 5
    assert refusal(PASSWORD) == "rate_limited"


def test_the_right_password_is_never_counted(refusal):
    assert [refusal(PASSWORD) for _ in range(7)] == [None] * 7
