import pytest

from tests import reports


@pytest.fixture
def submission(organisation, edition, user):
    """The chocolate works, which is in Victoria, for 2025/2026."""
    return reports.submitted(reports.report_of_case(organisation, "site-confectionery"), user)
