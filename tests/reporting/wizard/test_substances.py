"""The substances' pages, and the check."""

import pytest

from reporting.reports.models import Control, Fuel, Reason
from reporting.reports.readiness import Readiness
from reporting.wizard import links
from tests import reports, worked_cases
from tests.pages import fill, main_form, save, text_of

LINES = """
materials = [{ key = "Solvent", amount = "20 t", contents = [{ substance = "toluene" }] }]
sources = [
  { key = "Line 1", activities = [{ process = "polypropylene", amount = "1000 t" }] },
  { key = "Line 2", activities = [{ process = "polypropylene", amount = "1000 t" }] },
  { key = "Forklift", fuels = [{ fuel = "lpg", amount = "5 t", equipment = "forklift-lpg" }] },
]
"""


@pytest.fixture
def kiln(organisation, edition):
    return reports.report_of_case(organisation, "basic-kiln-layers")


@pytest.fixture
def chocolate(organisation, edition):
    return reports.report_of_case(organisation, "site-confectionery")


def form_for(page, action, **hidden):
    forms = [form for form in page.forms.values() if action in form.action]
    return next(form for form in forms if all(form.get(name, 0).value == value for name, value in hidden.items()))


def test_substances_with_no_factor_are_confirmed_at_once(site, kiln):
    page = site.get(reports.url(kiln, "substances"))
    assert "This library has no factor" in main_form(page)["reason"].value
    save(page)
    assert list(Reason.objects.values_list("substance", "zero")) == [
        ("fluoride", False),
        ("hydrochloric-acid", False),
    ]


def test_the_main_products_of_burning_are_not_waved_through(site, kiln):
    Fuel.objects.update(equipment="")
    offered = text_of(site.get(reports.url(kiln, "substances")), "form.panel")
    assert "Fluoride" in offered
    assert "Carbon monoxide" not in offered


def test_a_reason_reports_a_zero_until_it_is_withdrawn(site, kiln):
    page = site.get(reports.url(kiln, "substance", "fluoride")).click("say why there is none")
    page = save(page, {"kind": "zero", "reason": "The gas holds none."}).follow()
    assert reports.draft_of(kiln).assessment.substances["fluoride"].air_point == 0
    form_for(page, "reason").submit("withdraw")
    assert not Reason.objects.exists()


def test_a_page_shows_what_was_replaced_with_its_rating_and_citation(site, kiln):
    shown = text_of(site.get(reports.url(kiln, "substance", "pm10")))
    assert "rated E (poor) 2,550 kg" in shown
    assert "Replaced by “Malt kiln (gas-fired factors)”" in shown
    assert "30,000 t × 0.085 kg/t" in shown
    assert "NPI Malt manufacturing manual v1.1 (2014), Table 3" in shown


def test_each_sources_share_is_charted(site, chocolate):
    chart = text_of(site.get(reports.url(chocolate, "substance", "nox")), ".shares")
    assert chart == "Forklifts 40.5% Steam boiler 30.5% Standby generator 29%"


def test_a_named_voc_is_asked_for_as_a_share_of_a_processs_total_voc_but_never_of_an_exhaust(site, organisation):
    report = reports.report_of(organisation, LINES, "chemical-products")
    page = site.get(reports.url(report, "substance", "toluene"))
    assert text_of(page).count("What share of its 350 kg of Total VOC is Toluene?") == 2
    assert "Forklift" not in text_of(page, ".candidate")
    form = form_for(page, f"source={reports.source_named(report, 'Line 1').key}")
    form["share"] = "10"
    assert "35 kg" in text_of(form.submit().follow())


def test_none_can_be_said_for_all_the_sources_with_no_kind_and_taken_back(site, organisation):
    report = reports.report_of(organisation, LINES, "chemical-products")
    page = site.get(reports.url(report, "substance", "toluene")).click("Answer for the 2 without a figure")
    page = save(page, {"answer": "none", "reason": "It is all recovered."}).follow()
    assert "Needs an answer" not in page
    assert "Reported as zero. It is all recovered." in text_of(page)
    page = main_form(page.click("Change the answer", index=0)).submit("withdraw").follow()
    assert text_of(page).count("Needs an answer") == 1


def test_a_likely_source_can_be_added_from_a_substances_page(site, organisation):
    report = reports.report_of_case(organisation, "site-tobacco")
    page = form_for(site.get(reports.url(report, "substance", "ammonia")), "sources/").submit("likely", 0).follow()
    assert text_of(page, ".offers").startswith("Total loss Advised for this source")


def explain(page, text):
    return save(
        page, {name: text for name in main_form(page).fields if name and name.startswith("why") and "holds" not in name}
    )


def unexplained(report):
    return [finding.code for finding in Readiness(reports.draft_of(report)).blockers if finding.severity == "warning"]


def test_an_explanation_lapses_when_its_figure_changes_and_its_words_are_kept(site, chocolate):
    address = reports.url(chocolate, "check")
    explain(site.get(address), "The supplier has no figure.")
    assert unexplained(chocolate) == []

    Fuel.objects.filter(fuel="natural-gas").update(answers={"amount": "19010 GJ"})
    page = site.get(address)
    assert "The supplier has no figure." in page
    save(page)
    assert unexplained(chocolate) == ["assumption-decides-threshold"]

    page = site.get(address)
    save(page, {name: True for name in main_form(page).fields if name and name.endswith("holds")})
    assert unexplained(chocolate) == []


def test_an_explanation_is_not_attached_to_figures_that_were_not_shown(site, chocolate):
    page = site.get(reports.url(chocolate, "check"))
    Fuel.objects.filter(fuel="natural-gas").update(answers={"amount": "19010 GJ"})
    assert "changed after you opened the page" in explain(page, "It is right.")
    assert unexplained(chocolate) == ["assumption-decides-threshold"]


def test_a_finding_opens_the_field_that_mends_it_and_leads_back(site, chocolate):
    page = site.get(reports.url(chocolate, "check")).click("Change the figures")
    assert page.html.select_one("details[open] [autofocus]")["name"] == "energy_content"
    assert save(page, {"energy_content": ("51", "MJ/kg")}).location == reports.url(chocolate, "check")


def test_every_finding_of_every_case_leads_to_a_page(user_client, organisation, edition):
    opened = {}
    for name in worked_cases.ASSESSED:
        draft = reports.draft_of(reports.report_of_case(organisation, name))
        for finding in Readiness(draft).findings:
            if (finding.code, finding.place.part, finding.place.field) not in opened:
                response = user_client.get(links.mend(draft, finding))
                opened[finding.code, finding.place.part, finding.place.field] = response.status_code
    assert len(opened) > 20
    assert set(opened.values()) == {200}


def test_errors_keep_the_declaration_off_the_page(site, kiln):
    page = site.get(reports.url(kiln, "declare"))
    assert "cannot be signed yet" in page
    assert "Sign and submit" not in page


def test_a_draft_pdf_can_be_had_of_an_empty_report(site, report):
    assert site.get(reports.url(report, "pdf")).body.startswith(b"%PDF")


def test_save_and_continue_keeps_the_ticked_substances(site, kiln):
    form = main_form(site.get(reports.url(kiln, "substances")))
    answer = site.post(form.action, [*form.submit_fields(), ("continue", "")])
    assert answer.location == reports.url(kiln, "transfers")
    assert Reason.objects.filter(substance="fluoride").exists()
    assert "substances" in reports.draft_of(kiln).report.steps_done


@pytest.mark.parametrize("text", ["x", "n/a", "x x x", "....", "ok ok"])
def test_a_mark_is_no_explanation(site, chocolate, text):
    assert "Give the reason in words" in explain(site.get(reports.url(chocolate, "check")), text)
    assert "assumption-decides-threshold" in unexplained(chocolate)


DRYER = """
[[materials]]
key = "ammonia"
amount = "20 t"
contents = [{ substance = "ammonia", share = "100 %" }]
[[sources]]
key = "dryer"
name = "Dryer"
to = "air_point"
estimates = [
    { substance = "ammonia", technique = "own-factor", factor = "2 kg/t", amount = "1000 t", citation = "A trial" },
    { substance = "pm10", technique = "own-factor", factor = "1 kg/t", amount = "1000 t", citation = "A trial" },
]
"""


def test_a_control_says_when_an_estimate_already_allows_for_it(site, organisation):
    report = reports.report_of(organisation, DRYER.replace('"2 kg/t",', '"2 kg/t", controlled = true,'))
    page = site.get(reports.url(report, "substance", "ammonia")).click("Add a control")
    result = text_of(fill(page, {"device": "wet-scrubber", "removal": "95"}).submit("preview"), ".result")
    assert "An estimate of Ammonia here is already after any control" in result


def test_a_control_added_from_a_substances_page_treats_that_substance(site, organisation):
    report = reports.report_of(organisation, DRYER)
    page = site.get(reports.url(report, "substance", "ammonia")).click("Add a control")
    form = fill(page, {"device": "wet-scrubber", "removal": "95"})
    assert "This control treats: Ammonia." in text_of(form.submit("preview"), ".result")
    form.submit()
    draft = reports.draft_of(report)
    assert draft.assessment.substances["ammonia"].air_point == 100
    assert Control.objects.get().answers["substances"] == ["ammonia"]
