import pytest

from tests.browser.reporter import Reporter


@pytest.fixture
def reporter(user_page, edition):
    return Reporter(user_page)
