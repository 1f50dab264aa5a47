"""Slips that show beside last year's inputs, while last year is still a draft."""

from datetime import date

import pytest

from reporting.reports.models import Fuel
from reporting.reports.readiness import Readiness
from tests import reports


@pytest.mark.parametrize(
    ("gas", "electricity", "slipped"),
    [
        ("5100 GJ", "5200 MWh", []),
        ("5100 GJ", "<60000 MWh", []),
        ("5100 GJ", "5200000 MWh", ["energy"]),
        ("5100 GJ", "5200 kWh", ["energy"]),
        ("5100 MJ", "5200 MWh", ["fuels"]),
    ],
)
def test_a_thousandfold_slip_is_caught(report, gas, electricity, slipped):
    report.energy = {"electricity": "5000 MWh"}
    report.save()
    Fuel.objects.create(report=report, fuel="natural-gas", answers={"amount": "5000 GJ"})
    later = report.facility.reports.create(
        edition=report.edition, start=date(2025, 7, 1), end=date(2026, 6, 30), energy={"electricity": electricity}
    )
    Fuel.objects.create(report=later, fuel="natural-gas", answers={"amount": gas})
    warnings = Readiness(reports.draft_of(later)).comparison.warnings
    assert [warning.place.part for warning in warnings if warning.code == "input-slip"] == slipped
