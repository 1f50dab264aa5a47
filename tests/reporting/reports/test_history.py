import pytest
from django.urls import reverse

from reporting.reports.models import Estimate, Fuel
from reporting.reports.readiness import Readiness
from tests import reports
from tests.pages import fill, save, text_of


@pytest.fixture
def works(organisation, edition):
    return reports.report_of_case(organisation, "site-confectionery")


def last_edit(report):
    return [tuple(difference) for difference in report.edits.first().differences]


def test_an_edit_says_who_changed_what_from_what_to_what(site, works):
    page = site.get(reports.url(works, "estimate", Estimate.objects.get(substance="pm10").key))
    save(page, {"runs.1.flow": "3.21"})
    assert last_edit(works) == [("Winnower stack: PM10, stack test", "Run 2: Gas flow", "3.2 Nm³/s", "3.21 Nm³/s")]
    shown = text_of(site.get(reverse("submissions:history", args=[works.pk])))
    assert "Facility reporter" in shown
    assert "Run 2: Gas flow 3.2 Nm³/s 3.21 Nm³/s" in shown


def test_a_removed_row_is_in_the_history_whole(site, works):
    site.get(reports.url(works, "remove", "fuels", Fuel.objects.get(fuel="lpg").key)).forms[1].submit()
    assert {(before, after) for _, _, before, after in last_edit(works)} == {
        ("LPG", ""),
        ("42000 L", ""),
        ("Forklift, LPG, no catalyst", ""),
    }


def test_a_preview_a_refusal_and_an_unchanged_save_leave_no_trace(site, works):
    page = site.get(reports.url(works, "fuel-row", Fuel.objects.get(fuel="lpg").key))
    save(page)
    fill(page, {"amount": "5"}).submit("preview")
    save(page, {"rate": ("1", "t/h")})
    assert not works.edits.exists()


def test_changes_made_outside_the_wizard_are_in_it_too(site, works):
    save(site.get(reverse("reports:facility", args=[works.facility_id])), {"employees": "21"})
    assert last_edit(works) == [("Facility", "Employees", "20", "21")]
    save(site.get(reverse("reports:period", args=[works.pk])), {"end": "2026-03-31"})
    assert last_edit(works) == [("Period", "Last day", "2026-06-30", "2026-03-31")]


def test_a_steps_own_answer_is_in_the_history_and_the_record(site, report):
    page = site.get(reports.url(report, "processes"))
    question = page.html.select_one("fieldset.field")
    save(page, {question.input["name"]: "no"})
    asked = question.legend.get_text()
    assert last_edit(report) == [("Processes and wastewater", asked, "", "No")]
    assert Readiness(reports.draft_of(report)).record().statements == [(asked, "No")]
