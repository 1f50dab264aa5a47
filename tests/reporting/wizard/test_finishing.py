"""No page says more than is known, and a site that lacks a figure can still sign truthfully."""

import pytest

from reporting.reports import quick_check
from reporting.reports.models import Fuel, Material, Source
from reporting.reports.readiness import Readiness
from tests import reports
from tests.pages import errors, main_form, save, text_of
from tests.reports import blockers, draft_of


@pytest.fixture
def small(organisation, edition):
    """A site that is under every threshold, with every step done."""
    return reports.made_ready(reports.report_of(organisation, ""))


def says_need_not_report(site, report):
    pages = [text_of(site.get(reports.url(report, name))) for name in ("thresholds", "declare", "substances", "tasks")]
    said = [
        any(words in page for words in ("need not report", "under every", "No substance is reportable on"))
        for page in pages
    ]
    return any(said) or Readiness(draft_of(report)).record().is_below_thresholds


def test_wood_with_no_weight_is_not_under(site, small):
    assert says_need_not_report(site, small)
    Fuel.objects.create(report=small, fuel="wood", answers={"amount": "5000 m3"})
    assert not says_need_not_report(site, small)


def test_an_ingredient_with_no_share_is_not_under(site, small):
    Material.objects.create(
        report=small, name="Thinner", answers={"amount": "90 t", "contents": [{"substance": "toluene"}]}
    )
    assert not says_need_not_report(site, small)
    assert "not yet known whether this is reportable" in site.get(reports.url(small, "substance", "toluene"))


def test_a_site_that_said_over_is_not_told_otherwise_until_it_changes_that_answer(site, small):
    limits = quick_check.thresholds(draft_of(small).library)
    use = next(limit for limit in limits if limit.category == "1")
    small.quick_check = {"burns_fuel": False} | {
        limit.identity: "over" if limit is use else "under" for limit in limits
    }
    small.save()
    assert not says_need_not_report(site, small)
    assert [(finding.code, finding.severity) for finding in blockers(small)] == [("quick-check-differs", "error")]

    page = site.get(reports.url(small, "check")).click("Correct this")
    save(page, {page.html.select_one("[value=over][checked]")["name"]: "under"})
    assert says_need_not_report(site, small)


def test_a_dusty_source_needs_a_figure_or_one_of_two_answers(site, organisation):
    report = reports.made_ready(reports.report_of_case(organisation, "basic-kiln-layers"))
    dusty = next(q for q in draft_of(report).library.likely_sources.values() if q.source == "Grain and malt handling")
    Source.objects.create(report=report, name="Silos", likely=dusty.identity, has_chosen_processes=True)
    assert [(finding.code, finding.severity) for finding in blockers(report)] == [("source-unanswered", "error")]

    page = site.get(reports.url(report, "substance", "pm10")).click("None or not estimated")
    assert errors(save(page, {"reason": "x"}))
    page = save(page, {"answer": "not-estimated", "reason": "The vents cannot be sampled."}).follow()
    assert "Partial There is no figure from Silos" in text_of(page)
    assert draft_of(report).assessment.substances["pm10"].not_estimated == [("Silos", "The vents cannot be sampled.")]
    assert not blockers(report)

    main_form(page.click("Change the answer")).submit("withdraw")
    assert reports.source_named(report, "Silos").answers == {}


def test_not_sure_of_the_equipment_leads_to_a_stated_default(site, report):
    page = site.get(reports.url(report, "fuel-row", "new", fuel="black-coal"))
    typed = {"amount": ("900", "t"), "new_source": "Boiler", "equipment": "Boiler, oven, kiln or dryer"}
    page = save(page, typed)
    assert errors(page) == {"equipment": "Answer “Burner or type” too. “Not sure” will do."}
    save(page, {"equipment.boiler-oven-kiln-or-dryer": "not-sure"})
    chosen = draft_of(report).library.processes[Fuel.objects.get().equipment]
    assert f"“{chosen.name}” is used, as the cautious choice" in text_of(page)
    again = main_form(site.get(reports.url(report, "fuel-row", Fuel.objects.get().key)))
    assert again["equipment.boiler-oven-kiln-or-dryer"].value == chosen.burner
