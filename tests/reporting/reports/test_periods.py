from datetime import date

import pytest
from django.db import IntegrityError
from django.urls import reverse
from django.utils import timezone

from reporting.reports.models import Report, Source
from reporting.reports.periods import Basis, Year, due_after
from tests import reports
from tests.pages import errors, main_form, save, text_of

LAST_YEAR = timezone.localdate().year - 1


@pytest.mark.parametrize(
    ("end", "due"),
    [
        (date(2026, 6, 30), date(2026, 9, 30)),
        (date(2025, 12, 31), date(2026, 3, 31)),
        (date(2025, 9, 30), date(2025, 12, 31)),
        (date(2025, 11, 15), date(2026, 2, 15)),
        (date(2025, 11, 29), date(2026, 2, 28)),
        (date(2027, 11, 30), date(2028, 2, 29)),
    ],
)
def test_a_report_is_due_three_months_after_it_ends(end, due):
    assert due_after(end) == due


def test_a_financial_year_turns_on_the_first_of_july():
    assert str(Year.containing(date(2026, 6, 30), Basis.FINANCIAL)) == "2025–26"
    assert str(Year.containing(date(2026, 7, 1), Basis.FINANCIAL)) == "2026–27"
    assert str(Year.containing(date(2026, 6, 30), Basis.CALENDAR)) == "2026"


@pytest.fixture
def facility(organisation, edition):
    year = Year(Basis.FINANCIAL, LAST_YEAR - 2)
    return reports.new_report(organisation, start=year.start, end=year.end).facility


def start(site, facility, **values):
    return save(site.get(reverse("reports:start", args=[facility.pk])), values)


def test_the_year_after_the_latest_is_offered(site, facility):
    page = site.get(reverse("reports:start", args=[facility.pk]))
    assert main_form(page)["year"].value == f"financial-{LAST_YEAR - 1}"


def test_a_link_can_suggest_the_period(site, facility):
    query = {"year": f"calendar-{LAST_YEAR}", "start": f"{LAST_YEAR}-07-01"}
    form = main_form(site.get(reverse("reports:start", args=[facility.pk], query=query)))
    assert {name: form[name].value for name in query} == query


def test_part_of_a_calendar_year_is_listed_with_its_due_date(site, facility):
    start(site, facility, year=f"calendar-{LAST_YEAR}", start=f"{LAST_YEAR}-03-01", end=f"{LAST_YEAR}-08-31")
    listed = f"{LAST_YEAR} (part) report 1 March {LAST_YEAR} to 31 August {LAST_YEAR} Was due 30 November {LAST_YEAR}"
    assert f"{listed} Draft" in text_of(site.get("/"))


@pytest.mark.parametrize(
    ("values", "field", "cause"),
    [
        ({"year": f"calendar-{LAST_YEAR - 1}"}, "year", "overlaps the report for 1 July"),
        ({"year": f"calendar-{LAST_YEAR}", "start": f"{LAST_YEAR - 1}-12-31"}, "start", "not in"),
        ({"year": f"calendar-{LAST_YEAR}", "start": f"{LAST_YEAR}-05-02", "end": f"{LAST_YEAR}-05-01"}, "end", "2 May"),
    ],
)
def test_a_period_that_cannot_be_is_refused(site, facility, values, field, cause):
    assert cause in errors(start(site, facility, **values))[field]
    assert Report.objects.count() == 1


def test_a_closed_facility_starts_no_later_year(site, facility):
    facility.closed_on = date(LAST_YEAR - 1, 8, 1)
    facility.save()
    assert "closed on 1 August" in errors(start(site, facility, year=f"calendar-{LAST_YEAR}"))["year"]


def test_the_database_itself_refuses_one_shared_day(report):
    with pytest.raises(IntegrityError, match="never_overlap"):
        report.facility.reports.create(edition=report.edition, start=report.end, end=date(2025, 12, 31))


def test_a_period_can_be_changed_and_keeps_its_rows(site, report):
    Source.objects.create(report=report, name="Kiln")
    save(site.get(reverse("reports:period", args=[report.pk])), {"end": "2025-03-31"})
    draft = reports.draft_of(report)
    assert (draft.report.end, len(draft.sources)) == (date(2025, 3, 31), 1)


def test_an_unsubmitted_year_is_deleted_once_confirmed(site, organisation):
    report = reports.report_of_case(organisation, "site-tobacco")
    page = site.get(reverse("reports:delete", args=[report.pk]))
    assert Report.objects.exists()
    page.forms[1].submit()
    assert not Report.objects.exists()
    assert not Source.objects.exists()
