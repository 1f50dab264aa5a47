from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from reporting.accounts.models import Membership, Organisation
from reporting.overview import tasks
from tests import reports
from tests.pages import errors, text_of


@pytest.fixture
def client_of_theirs(user):
    organisation = Organisation.objects.create(name="Harbour Foods")
    Membership.objects.create(user=user, organisation=organisation, roles=["certifier"])
    return organisation


@pytest.fixture
def sites(add_site, client_of_theirs):
    add_site("Accepted", {2023: "accepted", 2024: "accepted"}, suburb="Geelong")
    add_site("Abandoned", closed_on=date(2020, 1, 1))
    add_site("Drafting", {2024: "draft"}, jurisdiction="SA")
    add_site("Early", {2025: "draft"})
    add_site("Late", {2023: "draft", 2024: "submitted"})
    add_site("Returned", {2024: "returned"})
    add_site("Unstarted", {2023: "accepted"}, organisation=client_of_theirs)
    add_site("Foreign", {2023: "draft"}, organisation=Organisation.objects.create(name="A stranger"))


def names(page):
    return [link.get_text() for link in page.html.select("tbody th a")]


def test_one_facility_has_a_plain_page(site, add_site):
    add_site(years={2023: "accepted"})
    page = site.get("/")
    assert "2024–25 1 July 2024 to 30 June 2025 Due 30 September 2025 Not started Start 2024–25" in text_of(page)
    assert not page.html.select("main form, main table")
    assert "Totals" not in page
    assert "Start a reporting year" in page.click("Start 2024–25")


def test_many_facilities_come_most_urgent_first(site, sites):
    page = site.get("/")
    assert names(page) == ["Late", "Returned", "Drafting", "Unstarted", "Early", "Accepted", "Abandoned"]
    assert "7 facilities 1 overdue 4 need action" in text_of(page)
    tasks.refresh_summaries(timestamp=0)
    page = site.get("/")
    assert "2023–24 Draft Facility 8 errors Was due 30 Sep 2024" in text_of(page, "tbody")
    assert names(page.click("1 overdue")) == ["Late"]


def test_the_filters_narrow_the_list(site, sites, client_of_theirs):
    for query, found in {
        "q=geelong+ACC": ["Accepted"],
        "q=harbour": ["Unstarted"],
        f"organisation={client_of_theirs.pk}": ["Unstarted"],
        "jurisdiction=SA": ["Drafting"],
        "year=2023": ["Late", "Accepted", "Unstarted"],
        "year=2023&state=accepted": ["Accepted", "Unstarted"],
        "state=needs-action": ["Late", "Returned", "Drafting", "Unstarted"],
        "state=not-started": ["Unstarted"],
        "state=submitted": ["Late"],
        "q=foreign": [],
    }.items():
        assert names(site.get(f"/?{query}")) == found, query


@pytest.mark.parametrize("address", ["/", "/totals/", "/totals/nox/"])
def test_a_filter_that_is_not_on_offer_is_named_and_shows_nothing(site, sites, address):
    stranger = Organisation.objects.get(name="A stranger")
    page = site.get(address, {"organisation": stranger.pk, "year": "last", "q": "\0", "page": "x"})
    assert errors(page).keys() == {"organisation", "year", "q"}
    assert "“last”" in errors(page)["year"]
    assert not page.html.select("table")


def test_only_someone_who_can_start_a_year_is_offered_it(site, sites):
    assert "Start 2024–25" not in site.get("/?q=unstarted")
    assert "Start a year" not in site.get("/").click("Unstarted")


def test_a_facility_has_a_page_with_all_its_years_and_links(site, sites):
    text = text_of(site.get("/").click("Accepted"))
    assert all(words in text for words in ("2023–24 report", "2024–25 report", "Start a year", "Change details"))


def test_a_stranger_and_a_regulator_see_nothing(client, add_site, regulator):
    address = reverse("overview:site", args=[add_site().pk])
    stranger = reports.member(Organisation.objects.create(name="A stranger"), "preparer")
    client.force_login(stranger)
    assert client.get(address).status_code == 404
    client.force_login(regulator)
    for refused in (address, "/totals/", "/totals/nox/"):
        assert client.get(refused).status_code == 404
    assert client.get("/").url == reverse("review:queue")


def test_pages_keep_the_filters_and_make_no_more_queries_for_more_sites(user_client, site, add_site):
    def counts():
        found = []
        for address in ("/", "/totals/", "/totals/nox/"):
            tasks.refresh_summaries(timestamp=0)
            with CaptureQueriesContext(connection) as queries:
                user_client.get(address)
            found.append(len(queries))
        return found

    for number in range(4):
        add_site(f"Site {number:02}", {2024: "draft", 2025: "accepted"})
    few = counts()
    for number in range(4, 27):
        add_site(f"Site {number:02}", {2024: "draft", 2025: "accepted"})
    add_site("Other")
    assert counts() == few
    assert names(site.get("/?q=site").click("Next")) == [f"Site {number}" for number in range(20, 27)]
