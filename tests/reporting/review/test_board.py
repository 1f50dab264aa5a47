from datetime import UTC, date, datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from reporting.facilities.models import Facility
from reporting.reports.models import State
from reporting.review.paging import PAGE_SIZE
from tests import reports
from tests.pages import text_of

CALENDAR_2022 = {"start": date(2022, 1, 1), "end": date(2022, 12, 31), "basis": "calendar"}


@pytest.fixture
def board(desk, monkeypatch):
    """The board for 2023–24, at a moment in UTC."""

    def get(now="2025-01-01T00:00", **query):
        monkeypatch.setattr(timezone, "now", lambda: datetime.fromisoformat(f"{now}Z"))
        return desk.get(reverse("review:board", query={"year": 2023, **query}))

    return get


@pytest.fixture
def silent(organisation, edition):
    """A facility that has a draft for the year, and has submitted nothing."""
    return lambda name, **details: reports.new_report(
        organisation,
        start=date(2023, 7, 1),
        end=date(2024, 6, 30),
        name=name,
        **{"added_on": date(2020, 1, 1)} | details,
    )


def standing(page):
    rows = page.html.select(".board > li")
    return {row.strong.get_text(): " ".join(row.find_all("div")[-1].get_text(" ").split()) for row in rows}


def table(page, number=0):
    rows = page.html.select("table")[number].select("tbody tr")
    return {row.th.get_text().strip(): [cell.get_text() for cell in row.select("td")] for row in rows}


def totals(desk, **query):
    return desk.get(reverse("review:totals", query={"year": 2023, **query}))


def test_every_facility_open_in_the_year_is_listed_with_its_contact(board, listed, silent):
    listed("Done", state=State.ACCEPTED)
    silent("Silent", technical_contact_email="plant@example.com")
    silent("Closed before", closed_on=date(2023, 6, 30))
    silent("Closed on the first day", closed_on=date(2023, 7, 1))
    silent("Interstate", jurisdiction="NSW")
    listed("Opened later", date(2024, 10, 1), date(2025, 6, 30))
    listed("Skipped a year", date(2022, 7, 1), date(2023, 6, 30))
    listed("Skipped a year", date(2024, 10, 1), date(2025, 6, 30))
    page = board()
    assert standing(page) == {
        "Closed on the first day": "Late Was due 1 October 2023",
        "Done": "Submitted 2023–24 report accepted",
        "Silent": "Late Was due 30 September 2024",
        "Skipped a year": "Late Was due 30 September 2024",
    }
    assert text_of(page, ".counts") == "4 facilities 1 submitted 0 awaited 3 late"
    assert "Plant engineer 5550 0101 plant@example.com" in text_of(page, ".contact")
    assert "the financial year in which its period ends" in text_of(page)


@pytest.mark.parametrize(
    ("now", "late"),
    [
        ("2024-01-31T15:59", []),
        ("2024-01-31T16:00", ["Closed"]),
        ("2024-03-31T15:59", ["Closed"]),
        ("2024-03-31T16:00", ["Calendar", "Closed"]),
        ("2024-09-30T15:59", ["Calendar", "Closed"]),
        ("2024-09-30T16:00", ["Calendar", "Closed", "Financial now", "New"]),
    ],
)
def test_a_facility_is_late_once_its_own_due_date_is_over_in_perth(board, listed, silent, edition, now, late):
    silent("Closed", closed_on=date(2023, 10, 31))
    new = silent("New").facility
    new.reports.create(edition=edition, basis="calendar", start=date(2025, 1, 1), end=date(2025, 12, 31))
    listed("Calendar", **CALENDAR_2022)
    listed("Financial now", **CALENDAR_2022)
    listed("Financial now", date(2023, 1, 1), date(2023, 6, 30))
    assert list(standing(board(now, status="late"))) == late
    assert len(standing(board(now, status="awaited"))) == 4 - len(late)


def test_a_report_is_late_by_its_first_version_and_a_below_threshold_record_never_is(board, listed):
    on_time, overdue = (datetime(2024, 9, 30, hour, tzinfo=UTC) for hour in (15, 16))
    listed("Amended", submitted_at=on_time, state=State.ACCEPTED)
    listed("Amended", submitted_at=overdue, state=State.RETURNED)
    listed("Slow", submitted_at=overdue)
    listed("Small", submitted_at=overdue, is_below_thresholds=True)
    assert standing(board()) == {
        "Amended": "Submitted 2023–24 report version 2, returned",
        "Slow": "Submitted 2023–24 report not yet reviewed Sent late. It was due 30 September 2024",
        "Small": "Submitted 2023–24 below-threshold record not yet reviewed",
    }


def test_a_facility_that_submitted_under_another_jurisdiction_is_not_late(board, listed):
    listed("Moved", jurisdiction="NSW")
    Facility.objects.update(jurisdiction="VIC")
    assert standing(board()) == {"Moved": "Submitted To another jurisdiction"}


def test_two_part_years_are_both_shown_on_one_row(board, listed):
    listed("Sold", date(2023, 7, 1), date(2023, 12, 31))
    listed("Sold", date(2024, 1, 1), date(2024, 6, 30))
    page = board()
    assert "1 July 2023 to 31 December 2023" in standing(page)["Sold"]
    assert "1 January 2024 to 30 June 2024" in standing(page)["Sold"]
    assert text_of(page, ".counts") == "1 facility 1 submitted 0 awaited 0 late"


def test_the_rest_of_a_part_year_is_owed_unless_the_facility_closed(board, listed):
    for name in ("Stopped", "Closed", "Resumed"):
        listed(name, date(2023, 7, 1), date(2023, 12, 31))
    listed("Resumed", date(2024, 3, 1), date(2024, 6, 30))
    listed("Opened", date(2024, 3, 1), date(2024, 6, 30))
    Facility.objects.filter(name="Closed").update(closed_on=date(2023, 12, 31))
    late = standing(board(status="late"))
    assert list(late) == ["Resumed", "Stopped"]
    assert late["Resumed"].endswith("The days from 1 January 2024 were due 31 May 2024")
    assert late["Stopped"].endswith("The days from 1 January 2024 were due 30 September 2024")
    assert text_of(board("2024-09-01T00:00"), ".counts") == "4 facilities 2 submitted 1 awaited 1 late"


def test_a_newcomer_is_not_late_for_what_was_due_before_it_joined(board, listed, silent):
    silent("In time to report", added_on=date(2024, 9, 30))
    silent("Newcomer", added_on=date(2024, 10, 1))
    listed("Reports from the next year", date(2024, 7, 1), date(2025, 6, 30))
    listed("Reports from the year before", date(2022, 7, 1), date(2023, 6, 30))
    Facility.objects.filter(name__startswith="Reports").update(added_on=date(2024, 12, 1))
    assert list(standing(board())) == ["In time to report", "Reports from the year before"]
    assert standing(board(year=2022, status="late")) == {}


def test_the_board_is_the_same_whether_or_not_a_draft_exists(board, silent):
    report = silent("Silent")
    with_draft = text_of(board())
    report.delete()
    assert text_of(board()) == with_draft


def test_the_board_is_filtered_and_paged_in_a_fixed_number_of_queries(board, listed, silent):
    def queries():
        with CaptureQueriesContext(connection) as made:
            board()
        assert not [query for query in made if '"submissions_submission"."text"' in query["sql"]]
        return len(made)

    listed("Works 00")
    board()
    few = queries()
    for number in range(1, PAGE_SIZE + 1):
        listed(f"Works {number:02}")
    silent("Roastery", anzsic="1199", suburb="Geelong")
    assert queries() == few
    assert list(standing(board(status="submitted").click("Next"))) == [f"Works {PAGE_SIZE}"]
    assert list(standing(board(q="geelong"))) == list(standing(board(anzsic="1199"))) == ["Roastery"]
    assert "These filters cannot be used" in text_of(board(year="soon"))


def test_the_board_opens_on_the_last_year_to_have_ended(board):
    assert text_of(board("2025-06-01T00:00", year=""), "h1") == "Board for 2023–24"
    assert text_of(board("2025-07-01T00:00", year=""), "h1") == "Board for 2024–25"


@pytest.fixture
def year_of_figures(listed):
    listed("Amended", state=State.RETURNED, amounts={("nox", "air_point"): 9000, ("lead", "water"): 1})
    listed("Amended", state=State.ACCEPTED, amounts={("nox", "air_point"): 1000, ("nox", "air_fugitive"): 0})
    listed("Sold", date(2023, 7, 1), date(2023, 12, 31), amounts={("nox", "air_point"): 200})
    listed("Sold", date(2024, 1, 1), date(2024, 6, 30), amounts={("nox", "air_point"): 30})
    roasted = {
        ("nox", "air_point"): 4,
        ("toluene", "land"): "0.00001",
        ("toluene", "off-site-landfill"): 5,
        ("toluene", "off-site-reuse"): 60,
    }
    listed("Roastery", date(2023, 1, 1), date(2023, 12, 31), basis="calendar", anzsic="1199", amounts=roasted)
    listed("Small", anzsic="0111", is_below_thresholds=True)
    listed("Year before", **CALENDAR_2022, amounts={("nox", "air_point"): 50_000})
    listed("Interstate", jurisdiction="NSW", amounts={("nox", "air_point"): 600_000})


@pytest.mark.usefixtures("year_of_figures")
def test_totals_count_each_reports_latest_version_once_and_never_show_no_figure_as_zero(desk):
    page = totals(desk)
    assert table(page) == {
        "Oxides of Nitrogen": ["4", "1,230", "0", "–", "–", "–"],
        "Toluene (methylbenzene)": ["1", "–", "–", "–", "0.00001", "65"],
    }
    assert "From 5 submissions, of which 4 are not accepted" in text_of(page)
    assert table(page, 1) == {
        "0111 Nursery Production (Under Cover)": ["1", "1", "1"],
        "1161 Grain Mill Product Manufacturing": ["3", "0", "2"],
        "1199 Other Food Product Manufacturing n.e.c.": ["1", "0", "1"],
    }


@pytest.mark.usefixtures("year_of_figures")
def test_a_substance_opens_by_industry_and_an_industry_by_substance(desk):
    Facility.objects.update(anzsic="9999")  # The class that counts is the one that was signed.
    assert table(totals(desk).click("Oxides of Nitrogen")) == {
        "1161 Grain Mill Product Manufacturing": ["3", "1,230", "0", "–", "–", "–"],
        "1199 Other Food Product Manufacturing n.e.c.": ["1", "4", "–", "–", "–", "–"],
    }
    assert table(totals(desk).click("1161")) == {"Oxides of Nitrogen": ["3", "1,230", "0", "–", "–", "–"]}
    assert "None of them has a figure" in text_of(totals(desk).click("0111"))


def test_a_total_is_partial_if_any_report_lacks_part_or_all_of_its_figure(desk, listed):
    figures = {("nox", "air_point"): 1, ("co", "air_point"): 2, ("so2", "air_point"): 3}
    listed("Maltings", amounts=figures, coverage={"nox": "partial", "co": "whole", "so2": "whole"})
    listed("Roastery", anzsic="1199", coverage={"co": "none", "lead": "none"})
    assert list(table(totals(desk))) == [
        "Carbon monoxide Partial",
        "Lead & compounds Not estimated",
        "Oxides of Nitrogen Partial",
        "Sulfur dioxide",
    ]
    assert "Carbon monoxide" in table(totals(desk, anzsic="1161"))


def test_the_totals_link_the_years_national_files(desk, submission):
    download = totals(desk, year=2024, jurisdiction="VIC").click("Emissions")
    assert download.request.query_string == "jurisdiction=VIC"
    assert "Test Works" in download.text


def test_an_amendment_takes_its_figures_to_its_new_class_and_jurisdiction(desk, listed, regulator):
    regulator.jurisdictions = ["NSW", "VIC"]
    regulator.save()
    listed("Stays", amounts={("nox", "air_point"): 1})
    listed("Moves", state=State.RETURNED, amounts={("nox", "air_point"): 20, ("lead", "water"): 5})
    listed("Moves", anzsic="1199", jurisdiction="NSW", amounts={("nox", "air_point"): 300})
    for query, nox in [
        ({}, "301"),
        ({"jurisdiction": "VIC"}, "1"),
        ({"anzsic": "1161"}, "1"),
        ({"anzsic": "1199"}, "300"),
    ]:
        assert [cells[1] for cells in table(totals(desk, **query)).values()] == [nox]


def test_a_calendar_year_facility_owes_nothing_for_the_year_before_it_opened(board, listed):
    listed("Opened in March", date(2024, 3, 1), date(2024, 12, 31), basis="calendar")
    assert standing(board()) == {}
    assert list(standing(board(year=2024))) == ["Opened in March"]
