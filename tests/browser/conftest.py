import pytest

from tests.browser.reporter import Reporter
from tests.test_access import it  # noqa: F401  One of everything.


@pytest.fixture(scope="session")
def browser_context_args(browser_context_args):
    """Or each click would wait for the page to stop gliding."""
    return {**browser_context_args, "reduced_motion": "reduce"}


@pytest.fixture
def reporter(user_page, edition):
    return Reporter(user_page)
