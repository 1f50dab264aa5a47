from datetime import date

import pytest

from reporting.facilities.models import Facility
from reporting.overview.schedule import ListedFacility, current_on, sites_of

TODAY = date(2025, 8, 1)


def only_site(today=TODAY):
    facilities = ListedFacility.all_of(Facility.objects.all())
    (site,), (narrowed,) = sites_of(facilities, today), sites_of(facilities, today, current_on(today))
    assert narrowed.current == site.current
    return site


def unstarted(today=TODAY):
    return [f"{p.start} to {p.end}, due {p.due}" for p in only_site(today).periods if not p.pk]


@pytest.mark.parametrize(
    ("years", "details", "owed"),
    [
        pytest.param({}, {}, ["2024-07-01 to 2025-06-30, due 2025-09-30"], id="new"),
        pytest.param({2024: "draft"}, {}, [], id="started"),
        pytest.param({2025: "draft"}, {}, [], id="nothing before the first"),
        pytest.param({2023: "accepted"}, {}, ["2024-07-01 to 2025-06-30, due 2025-09-30"], id="next"),
        pytest.param({2023: "accepted", 2025: "draft"}, {}, ["2024-07-01 to 2025-06-30, due 2025-09-30"], id="skipped"),
        pytest.param(
            {(date(2023, 1, 1), date(2023, 12, 31)): "accepted"},
            {"basis": "calendar"},
            ["2024-01-01 to 2024-12-31, due 2025-03-31"],
            id="calendar",
        ),
        pytest.param(
            {(date(2024, 7, 1), date(2025, 3, 31)): "accepted"},
            {},
            ["2025-04-01 to 2025-06-30, due 2025-09-30"],
            id="rest of a year",
        ),
        pytest.param({(date(2025, 2, 1), date(2025, 6, 30)): "draft"}, {}, [], id="opened part-way"),
        pytest.param(
            {2023: "accepted"},
            {"closed_on": date(2024, 11, 15)},
            ["2024-07-01 to 2024-11-15, due 2025-02-15"],
            id="closed part-way",
        ),
        pytest.param({2023: "accepted"}, {"closed_on": date(2024, 6, 30)}, [], id="closed at the year's end"),
        pytest.param({2024: "draft"}, {"closed_on": date.max}, [], id="closing far off"),
        pytest.param({}, {"closed_on": date(2020, 1, 1)}, [], id="closed long ago"),
    ],
)
def test_the_days_that_have_passed_with_no_report_are_owed(add_site, years, details, owed):
    add_site(years=years, **details)
    assert unstarted() == owed


def test_a_year_is_owed_from_the_day_after_it_ends(add_site):
    add_site(years={2023: "accepted"})
    assert (len(unstarted(date(2025, 6, 30))), len(unstarted(date(2025, 7, 1)))) == (0, 1)


def test_a_report_is_overdue_from_the_day_after_it_is_due(add_site):
    add_site(years={2024: "draft"})
    assert [only_site(day).periods[0].is_overdue for day in (date(2025, 9, 30), date(2025, 10, 1))] == [False, True]


def test_only_three_missing_years_are_chased(add_site):
    add_site(years={2015: "accepted"})
    assert [str(period.report) for period in only_site().periods] == ["2024–25", "2023–24", "2022–23", "2015–16"]


def test_the_current_periods_are_the_unfinished_and_the_latest(add_site):
    add_site(years={2021: "accepted", 2022: "returned", 2023: "submitted", 2024: "accepted", 2025: "draft"})
    current = [(str(period.report), period.needs_action) for period in only_site().current]
    assert current == [("2025–26", False), ("2024–25", False), ("2022–23", True)]


def test_a_draft_of_a_time_after_closing_is_not_chased(add_site):
    add_site(years={2023: "draft"}, closed_on=date(2023, 6, 30))
    (period,) = only_site().periods
    assert (period.is_overdue, period.needs_action) == (False, False)


def test_the_link_to_start_names_the_year_and_any_part_of_it(add_site):
    facility = add_site(years={2022: "accepted"}, closed_on=date(2024, 11, 15))
    assert [
        period.start_url.removeprefix(f"/facilities/{facility.pk}/reports/new/") for period in only_site().periods[:2]
    ] == [
        "?year=financial-2024&end=2024-11-15",
        "?year=financial-2023",
    ]
