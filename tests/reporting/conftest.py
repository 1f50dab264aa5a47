import pytest

from tests import reports


@pytest.fixture
def report(organisation, edition):
    """An empty report for a maltings whose details are complete."""
    return reports.new_report(organisation)


@pytest.fixture
def site(django_app, user, edition):
    """The site as `user` sees it in a browser with no JavaScript."""
    django_app.set_user(user)
    return django_app
