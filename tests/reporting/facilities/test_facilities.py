from datetime import date

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from reporting.accounts.models import Membership, Organisation
from reporting.facilities import validators
from reporting.facilities.models import Facility
from reporting.reports.steps import Step
from tests import reports
from tests.pages import errors, main_form, save, text_of


@pytest.mark.parametrize("number", ["99 000 000 000", "99000000000", "000 000 019"])
def test_a_business_number_with_right_check_digits_is_taken(number):
    assert validators.business_number(number) is None


@pytest.mark.parametrize(
    ("number", "cause"),
    [("99 000 000 001", "not a real ABN"), ("000 000 018", "not a real ACN"), ("1234", "11 digits"), ("x" * 9, "11")],
)
def test_a_wrong_business_number_is_refused(number, cause):
    with pytest.raises(ValidationError, match=cause):
        validators.business_number(number)


def test_a_double_click_adds_one_facility(site):
    form = site.get(reverse("facilities:add")).forms[1]
    form["name"], form["jurisdiction"], form["industries"] = "Maltings", "TAS", ["malt"]
    assert form.submit().location == form.submit().location
    assert Facility.objects.count() == 1


def test_a_page_and_its_part_are_cached_apart(site):
    assert "HX-Request" in site.get(reverse("facilities:add")).headers["Vary"]


def test_a_facility_may_use_two_manuals(site, organisation):
    form = site.get(reverse("facilities:add")).forms[1]
    form["name"], form["jurisdiction"], form["industries"] = "Bean and Bar", "TAS", ["confectionery", "coffee"]
    assert "Start a reporting year" in form.submit().follow()
    facility = Facility.objects.get()
    assert (facility.organisation, facility.industries) == (organisation, ["confectionery", "coffee"])
    assert (facility.business_name, facility.anzsic) == (organisation.name, "1182")


def test_a_consultant_chooses_among_their_own_organisations(site, user):
    Membership.objects.create(user=user, organisation=Organisation.objects.create(name="A client"), roles=["preparer"])
    Organisation.objects.create(name="A stranger")
    options = site.get(reverse("facilities:add")).forms[1]["organisation"].options
    assert [text for value, _, text in options if value] == ["A client", "Test organisation"]


def test_a_wrong_detail_is_named_and_the_rest_is_kept(site, report):
    page = site.get(reverse("reports:facility", args=[report.facility_id]))
    page = save(page, {"latitude": "37.5", "longitude": "143°51'", "anzsic": "116", "suburb": "Geelong"})
    assert errors(page).keys() == {"latitude", "longitude", "anzsic"}
    assert "south of the equator" in errors(page)["latitude"]
    assert main_form(page)["suburb"].value == "Geelong"


def test_details_are_taken_as_people_write_them_and_nonsense_is_refused(site, report):
    page = site.get(reverse("reports:facility", args=[report.facility_id]))
    wrong = {"postcode": "abc", "public_contact_phone": "abc", "technical_contact_phone": "12", "employees": "1,2"}
    found = errors(save(page, wrong | {"latitude": "-36.85", "longitude": "174.76"}))
    assert found.keys() == {*wrong, "latitude"}
    assert "outside Australia" in found["latitude"]
    typed = {"employees": "1,200", "business_number": "99-000-000-000", "public_contact_phone": "+61 (3) 5550-0100 x12"}
    save(site.get(page.request.path), typed | {"latitude": "-29.04", "longitude": "167.95"}).follow()
    assert Facility.objects.values_list("employees", "business_number").get() == (1200, "99 000 000 000")


def test_details_that_were_stored_before_they_were_checked_still_open(site, report):
    Facility.objects.update(public_contact_phone="abc", latitude=-1, longitude=1)
    assert main_form(site.get(reverse("wizard:facility", args=[report.pk])))["public_contact_phone"].value == "abc"


def test_a_class_keeps_its_leading_zero_and_a_true_minus_is_read(site, report):
    save(site.get(reverse("reports:facility", args=[report.facility_id])), {"anzsic": "0111", "latitude": "−34.9°"})
    assert Facility.objects.values_list("anzsic", "latitude").get() == ("0111", -34.9)


def test_no_employees_is_an_answer(report):
    report.facility.employees, report.facility.suburb = 0, ""
    assert report.facility.missing_details == {"suburb": "suburb or town"}


def test_a_facility_is_closed_and_reopened(site, report):
    address = reverse("facilities:close", args=[report.facility_id])
    assert "Closed 31 March 2025" in text_of(save(site.get(address), {"closed_on": "2025-03-31"}).follow())
    assert Facility.objects.get().closed_on == date(2025, 3, 31)
    assert "Closed" not in text_of(save(site.get(address), {"closed_on": ""}).follow())


def test_an_industry_that_a_reports_edition_does_not_know_is_kept(site, report):
    Facility.objects.update(industries=["malt", "brewing"])
    save(site.get(reverse("wizard:facility", args=[report.pk])))
    assert sorted(Facility.objects.get().industries) == ["brewing", "malt"]


def test_a_site_outside_the_manuals_picks_its_class_and_is_told_what_is_not_covered(site, organisation, edition):
    form = list(site.get(reverse("facilities:add")).forms.values())[-1]
    form["name"], form["jurisdiction"] = "Brewery", "TAS"
    assert "Pick the site’s class" in errors(form.submit())["anzsic"]
    form["anzsic"] = "beer"
    assert "Is it 1212 Beer Manufacturing?" in errors(form.submit())["anzsic"]
    form["anzsic"] = "1212 Beer Manufacturing"
    form.submit()
    assert Facility.objects.values_list("industries", "anzsic").get() == ([], "1212")

    report = reports.new_report(organisation, [], anzsic="1212")
    assert "No manual here covers this industry" in site.get(reports.url(report, "tasks"))
    assert "no-manual" in {finding.code for finding in reports.draft_of(report).assessment.findings}
    assert all(site.get(reports.url(report, step)).maybe_follow().status_code == 200 for step in Step.values)
