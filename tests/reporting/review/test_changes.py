from django.urls import reverse

from reporting.accounts.models import User
from reporting.facilities.models import Facility, FacilityChange
from reporting.reports.models import Report
from tests.pages import errors, save, signed_in, text_of


def test_a_closing_date_and_a_move_show_to_the_regulator_who_had_it_until_acknowledged(site, report, regulator):
    closing = site.get(reverse("facilities:close", args=[report.facility_id]))
    for _ in range(2):
        save(closing, {"closed_on": "2020-01-31"})
    save(site.get(reverse("reports:facility", args=[report.facility_id])), {"jurisdiction": "WA"})
    other = signed_in(User.objects.create_user("wa@example.com", name="Regulator", jurisdictions=["WA"]))
    other.post(reverse("review:changes"), {"change": FacilityChange.objects.earliest("pk").pk})
    assert "Test Works" not in other.get(reverse("review:changes")).text

    site.set_user(regulator)
    assert "or deleted: Test Works" in text_of(site.get(reverse("review:board")), ".notice")
    page = site.get(reverse("review:queue")).click("See what changed")
    for words in ("Closed, with 31 January 2020 as its last day", "Moved from Victoria to Western Australia"):
        assert words in text_of(page)
    assert text_of(page).count("by Facility reporter") == 2
    for _ in range(2):
        page = page.forms[1].submit("change", index=0).follow()
    assert text_of(page).count("Acknowledged by Regulator") == 2
    assert not site.get(reverse("review:board")).html.select(".notice")


def test_a_closing_date_before_a_submitted_year_is_pointed_out_to_both_sides(site, submission, regulator):
    closing = site.get(reverse("facilities:close", args=[submission.report.facility_id]))
    said = "It has submitted for 2024–25, which is after that day."
    assert said in text_of(save(closing, {"closed_on": "2020-01-31"}).maybe_follow())
    assert said in signed_in(regulator).get(reverse("review:changes")).text


def test_a_facility_that_never_submitted_is_deleted_with_its_drafts_and_a_reason(site, works, regulator):
    page = site.get("/").click("Delete")
    assert "all that was entered for 2024–25" in text_of(page)
    assert errors(page.forms[1].submit()) == {"reason": "Give a reason."}
    page.forms[1]["reason"] = "It was added twice."
    assert "Deleted Test Works" in text_of(page.forms[1].submit().follow())
    assert (Facility.objects.count(), Report.with_annulled.count()) == (0, 0)
    assert "Deleted. It was added twice." in signed_in(regulator).get(reverse("review:changes")).text


def test_a_facility_that_submitted_is_kept_even_if_that_was_withdrawn(user_client, submission):
    user_client.post(reverse("submissions:withdraw", args=[submission.pk]), {"reason": "Wrong."})
    address = reverse("facilities:delete", args=[submission.report.facility_id])
    assert address not in user_client.get("/").text
    assert "cannot be deleted" in user_client.post(address, {"reason": "Wrong."}, follow=True).text
    assert Facility.objects.exists()
