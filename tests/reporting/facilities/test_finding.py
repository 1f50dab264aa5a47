from decimal import Decimal

import pytest
from django.urls import reverse

from reporting.facilities.models import Facility
from reporting.inventory.invented import add_peers
from tests.pages import text_of
from tests.reporting.inventory.files import EMISSIONS, EXTRACT, FACILITIES, load


@pytest.fixture
def find(site):
    return lambda words: site.get(reverse("facilities:add"), {"q": words})


def names(page):
    return [link.get_text() for link in page.html.select("#found a")]


def test_with_only_invented_peers_there_is_no_search(site, find):
    add_peers("1161", {"nox": Decimal(1)})
    assert "inventory" not in text_of(find("invented"))
    assert "inventory" not in text_of(
        site.get(reverse("facilities:add"), {"listed": "Invented facility 1 of class 1161"})
    )
    load(EXTRACT)
    assert names(find("invented")) == []


def test_a_facility_is_found_once_by_its_name_business_or_suburb(find):
    load(EXTRACT, 2017)
    load(EMISSIONS)
    assert names(find("maltings")) == ["Example Maltings"]
    assert names(find("example")) == ["Example Maltings", "Café Feedlot"]
    assert names(find("CAFE  katherine")) == names(find("beef pty. ltd.")) == ["Café Feedlot"]
    assert names(find("%")) == names(find("\0")) == []
    assert "Nothing matches “<b>brewery”" in text_of(find("<b>brewery"))


def test_a_facility_is_filled_in_from_its_latest_year(find):
    load(EXTRACT, 2017)
    load(EMISSIONS)
    load(FACILITIES)
    page = find("old maltings").click("Old Maltings")
    assert "Street address 1 Example Road" in text_of(page)
    page.forms["facility"].submit()
    assert Facility.objects.get().data == {
        "name": "Example Maltings",
        "jurisdiction": "VIC",
        "industry": ["malt"],
        "business_name": "EXAMPLE MALT PTY LTD",
        "business_number": "99000000000",
        "address": "1 Example Road, Ballarat VIC 3350",
        "latitude": -37.56,
        "longitude": 143.85,
        "anzsic": "1161",
        "main_activities": "Malting barley",
    }


def test_the_details_outlast_a_mistake_and_what_is_typed_wins(find):
    load(EXTRACT)
    form = find("feedlot").click("Café Feedlot").forms["facility"]
    assert form["jurisdiction"].value == "NT"
    form["name"], form["jurisdiction"] = "The feedlot", ""
    form = form.submit().forms["facility"]
    form["jurisdiction"] = "NT"
    form.submit()
    assert Facility.objects.values_list("name", "anzsic", "postcode").get() == ("The feedlot", "0143", "0850")


def test_a_published_detail_that_is_wrong_is_left_out(find):
    load(FACILITIES.replace("99000000000", "99000000001"))
    find("maltings").click("Example Maltings").forms["facility"].submit()
    assert Facility.objects.values_list("business_number", "suburb").get() == ("", "Ballarat")
