from datetime import date

import pytest
from django.utils import timezone

from reporting.facilities.models import Facility


@pytest.fixture(autouse=True)
def set_today(monkeypatch):
    """It is 1 August 2025 until a test says otherwise. The 2024–25 year has ended, and is due in 60 days."""

    def set_today(day):
        monkeypatch.setattr(timezone, "localdate", lambda: day)

    set_today(date(2025, 8, 1))
    return set_today


@pytest.fixture
def add_site(organisation, edition):
    """Make a facility with empty reports. Each is a financial year's number or a pair of days, with its state."""

    def add_site(name="Works", years=None, basis="financial", **details):
        details = {"organisation": organisation, "jurisdiction": "VIC", "industries": ["malt"], **details}
        facility = Facility.objects.create(name=name, **details)
        for year, state in (years or {}).items():
            start, end = year if isinstance(year, tuple) else (date(year, 7, 1), date(year + 1, 6, 30))
            version = int(state not in ("draft", "ready"))
            facility.reports.create(edition=edition, basis=basis, start=start, end=end, state=state, version=version)
        return facility

    return add_site
