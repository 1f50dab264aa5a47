from datetime import date

import pytest

from factors.shipped import shipped_library
from reporting.accounts.models import Organisation
from reporting.facilities.models import Facility
from reporting.overview import summaries
from reporting.reports.models import Estimate, Report
from reporting.reports.readiness import Readiness
from reporting.reports.starting.rollover import roll_forward
from reporting.reports.steps import Step
from reporting.submissions import workflow
from reporting.submissions.models import Action
from tests import reports
from tests.pages import text_of

TOLUENE = """
[[materials]]
key = "Solvent"
amount = "20 t"
contents = [{ substance = "toluene" }]
[[sources]]
key = "Line"
estimates = [%s]
"""
ESTIMATE = (
    '{ substance = "toluene", technique = "worked-elsewhere", code = 2, basis = "Log", amount = "%s", to = "%s" }'
)
ABSENT = list(shipped_library().likely_sources)


@pytest.fixture
def emitter(organisation, edition):
    """Make a 2024–25 draft with these amounts of toluene, by destination."""

    def emitter(name, owner=organisation, **amounts):
        estimates = ", ".join(ESTIMATE % (kg, to.replace("off_site_", "off-site-")) for to, kg in amounts.items())
        report = reports.report_of(owner, TOLUENE % estimates)
        Facility.objects.filter(pk=report.facility_id).update(name=name)
        Report.objects.filter(pk=report.pk).update(steps_done=Step.values, absent_sources=ABSENT)
        return Report.objects.get(pk=report.pk)

    return emitter


def rows(page, table=".site-totals"):
    return [" ".join(row.get_text(" ").split()) for row in page.html.select(f"{table} tbody tr")]


def toluene(site, **query):
    (row,) = rows(site.get("/totals/", query))
    return row.removeprefix("Toluene (methylbenzene) ").partition(" with ")[0]


def test_a_total_adds_submissions_and_drafts_by_destination_and_unfolds_to_them(site, user, emitter):
    reports.submitted(emitter("Signed", air_point="100.25 kg", off_site_landfill="7 kg"), user)
    emitter("Drafted", air_point="2 t", water="0 kg", off_site_landfill="1 kg", off_site_recycling="3 kg")
    emitter("Foreign", Organisation.objects.create(name="A stranger"), air_point="9 t")

    page = site.get("/totals/")
    assert toluene(site) == "Includes drafts 2,100 – 0 – 2 sites"
    assert "1 submitted report and 1 draft" in text_of(page)
    assert [row.partition("drafts ")[2] for row in rows(page, ".site-transfers")] == [
        "Off-site landfill 8 kg",
        "Off-site recycling 3 kg",
    ]
    assert rows(page.click("2 sites")) == [
        "Total of 2 sites Includes drafts 2,100 – 0 – Off-site landfill: 8 kg Off-site recycling: 3 kg",
        "Drafted 2024–25 Draft 2,000 – 0 – Off-site landfill: 1 kg Off-site recycling: 3 kg",
        "Signed 2024–25 100 – – – Off-site landfill: 7 kg",
    ]
    assert toluene(site, q="signed") == toluene(site, state="submitted") == "100 – – – 1 site"
    assert len(rows(site.get("/totals/?q=signed").click("1 site"))) == 2


def test_an_amended_report_counts_once_as_it_was_last_signed(site, user, regulator, emitter):
    report = emitter("Works", air_point="100 kg")
    workflow.review(reports.submitted(report, user), Action.RETURN, regulator, "Too low.")
    estimate = Estimate.objects.get()
    estimate.answers["amount"] = "300 kg"
    estimate.save()
    assert toluene(site) == "100 – – – 1 site"
    reports.submitted(report, user)
    assert toluene(site) == "300 – – – 1 site"


def test_a_draft_that_changes_changes_the_total(site, emitter):
    emitter("Works", land="5 kg")
    assert toluene(site) == "Includes drafts – – – 5 1 site"
    Estimate.objects.update(answers=Estimate.objects.get().answers | {"amount": "1 ug"})
    assert toluene(site) == "Includes drafts – – – 1e-9 1 site"


def test_a_site_with_no_figure_is_never_zero_and_makes_a_total_partial(site, user, emitter):
    reports.submitted(emitter("Silent"), user)
    assert toluene(site) == "Not estimated 1 site"
    reports.submitted(emitter("Sender", off_site_landfill="1 kg"), user)
    assert toluene(site) == "Partial Transfers only 2 sites"


def test_a_reports_partial_figure_stays_partial_once_it_is_submitted(site, user, organisation, edition):
    sources = """
    [[sources]]
    key = "Boiler"
    fuels = [{ fuel = "natural-gas", amount = "30000 GJ", equipment = "boiler-gas" }]
    [[sources]]
    key = "Heater"
    fuels = [{ fuel = "lpg", amount = "1 t" }]
    """
    report = reports.report_of(organisation, sources)
    assert "Test Works 2024–25 Partial Draft" in rows(site.get("/totals/co/"))[1]
    reports.made_ready(report)
    heater = reports.source_named(report, "Heater")
    heater.withdraw(["co"])
    for warning in Readiness(reports.draft_of(report)).blockers:
        report.explanations.update_or_create(finding=warning.key, defaults={"basis": warning.basis, "text": "Small."})
    workflow.certify(report, user, reports.DECLARATION)
    assert rows(site.get("/totals/co/"))[0].startswith("Total of 1 site Partial")


def test_a_report_counts_in_the_financial_year_in_which_it_ends(site, emitter):
    calendar = {"basis": "calendar", "start": date(2023, 1, 1), "end": date(2023, 12, 31)}
    Report.objects.filter(pk=emitter("Calendar", land="5 kg").pk).update(**calendar)
    emitter("Financial", land="70 kg")
    assert toluene(site, year=2023) == "Includes drafts – – – 5 1 site"
    assert toluene(site) == "Includes drafts – – – 70 1 site"
    assert "1 report that is not started" in text_of(site.get("/totals/"), ".notice")


def test_reports_that_are_left_out_are_named_and_make_each_total_partial(site, emitter, monkeypatch):
    emitter("First", land="5 kg")
    broken = emitter("Second", land="70 kg")
    page = site.get("/totals/")
    assert "1 report that is still being added up" in text_of(page, ".notice")
    assert "Partial Includes drafts – – – 5" in rows(page)[0]

    monkeypatch.setattr(summaries, "Readiness", lambda draft: 1 / 0)
    assert f"The {broken} draft for Second, which could not be assessed" in text_of(site.get("/totals/"), ".notice")
    assert toluene(site) == "Partial Includes drafts – – – 5 1 site"


def test_a_draft_that_has_no_amounts_yet_makes_each_total_partial(site, user, emitter, edition):
    reports.submitted(emitter("Signed", land="5 kg"), user)
    earlier = emitter("Rolled over", land="70 kg")
    Report.objects.filter(pk=earlier.pk).update(start=date(2023, 7, 1), end=date(2024, 6, 30))
    reports.submitted(earlier, user)
    roll_forward(
        earlier, earlier.facility.reports.create(edition=edition, start=date(2024, 7, 1), end=date(2025, 6, 30))
    )

    assert toluene(site) == "Partial – – – 5 1 site"
    assert "still to be entered in 1 unfinished draft" in text_of(site.get("/totals/"), ".notice")


def test_a_total_that_waits_for_an_answer_says_so_and_is_never_zero(site, user, organisation, emitter):
    loss = '{ substance = "toluene", technique = "total-loss", amount = "12 t" }'
    waste = '{ substance = "toluene", technique = "waste", amount = "3 t", to = "off-site-destruction" }'
    reports.report_of(organisation, TOLUENE % f"{loss}, {waste}")  # Is the waste a part of the loss?
    assert toluene(site) == "Includes drafts Waiting for an answer 1 site"
    reports.submitted(emitter("Signed", land="70 kg"), user)
    assert toluene(site) == "Partial A draft waits for an answer Includes drafts – – – 70 2 sites"


def test_an_unknown_substance_is_not_found(site):
    assert [site.get(f"/totals/{code}/", expect_errors=True).status_code for code in ("unknown", "%00")] == [404, 404]
