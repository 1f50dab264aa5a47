from datetime import timedelta

import pytest
from django.utils import timezone

from reporting.reports.models import Fuel, Source
from reporting.reports.readiness import Readiness
from reporting.reports.sources import expected_sources
from reporting.reports.sources.candidate_sources import Candidate, candidates
from tests import reports

pytestmark = pytest.mark.usefixtures("edition")

STYRENE = """
[[materials]]
key = "monomer"
amount = "5000 t"
contents = [{ substance = "styrene" }]
[[sources]]
key = "Line"
activities = [{ process = "ps-batch-plant", amount = "4800 t" }]
[[sources]]
key = "Sewer"
to = "off-site-sewerage"
[[sources.estimates]]
substance = "styrene"
technique = "wastewater"
samples = [{ volume = "5 ML", concentration = "4 mg/L" }]
"""


def blockers(report):
    return {finding.code: finding for finding in Readiness(reports.draft_of(report)).blockers}


@pytest.mark.parametrize("name", ["site-chemical", "site-coffee", "site-confectionery", "site-malt", "site-tobacco"])
def test_a_finished_site_has_nothing_in_its_way(organisation, name):
    assert blockers(reports.made_ready(reports.report_of_case(organisation, name))) == {}


def test_an_empty_report_cannot_pass_for_one_under_the_thresholds(report):
    report.energy = {"peak_fuel_rate": "<1 t/h", "electricity": "1 MWh", "max_power": "1 MW"}
    report.save()
    unfinished = [finding.subject for finding in Readiness(reports.draft_of(report)).blockers]
    assert unfinished == ["facility", "materials", "processes", "fuel", "wastewater", "transfers"]


def test_one_sewer_sample_does_not_pass_for_a_plants_styrene(organisation):
    report = reports.report_of(organisation, STYRENE, "chemical-products")
    finding = blockers(report)["source-unanswered"]
    assert (finding.severity, finding.substance) == ("error", "styrene")
    assert "no figure from Line" in finding.message

    reports.source_named(report, "Line").state_none_of("styrene")
    assert "source-unanswered" not in blockers(report)


def test_a_source_that_gives_off_solvent_needs_an_answer_for_category_2_too(organisation):
    boiler = '[[sources]]\nkey = "b"\nfuels = [{ fuel = "natural-gas", amount = "500 t", equipment = "boiler-gas" }]'
    report = reports.report_of(organisation, boiler, "tobacco")
    draft = reports.draft_of(report)
    expected_sources.add_source(draft.library.likely_sources["tobacco Leaf heating"], draft)
    finding = blockers(report)["source-unanswered"]
    assert (finding.severity, finding.basis) == ("error", "tvoc")


def test_a_sewer_is_not_asked_for_a_substance_whose_transfers_are_not_reported(organisation):
    draft = reports.draft_of(reports.report_of(organisation, STYRENE, "chemical-products"))
    assert [candidate.source.name for candidate in candidates(draft, "tvoc") if candidate.is_listed] == ["Line"]


def test_techniques_that_fit_are_offered_with_the_manuals_own_first(organisation):
    report = reports.report_of(organisation, STYRENE, "chemical-products")
    draft = reports.draft_of(report)
    line, sewer = (Candidate(draft, source, "styrene").techniques for source in draft.sources)
    assert line[:3] == ["stack-test", "mass-balance", "speciation"]
    assert sewer[:2] == ["wastewater", "mass-balance"]
    assert "wastewater" not in line
    assert "stack-test" not in sewer


def test_a_kiln_whose_gas_is_on_another_source_is_questioned(organisation):
    report = reports.made_ready(reports.report_of_case(organisation, "basic-kiln-layers"))
    Fuel.objects.update(source=Source.objects.create(report=report, name="Burner"))
    assert "counts twice" in blockers(report)["burner-without-fuel"].message


def test_a_fuel_from_the_quick_check_must_be_given_a_source(organisation):
    report = reports.made_ready(reports.report_of_case(organisation, "site-malt"))
    Fuel.objects.create(report=report, fuel="lpg", answers={"amount": "1 t"})
    assert "what burns the LPG" in blockers(report)["fuel-unassigned"].message


def test_wastewater_with_no_analysis_is_questioned_unless_the_quick_check_settled_it(organisation):
    report = reports.report_of(organisation, STYRENE, "chemical-products")
    assert "Total Nitrogen or Total Phosphorus" in blockers(report)["wastewater-unsampled"].message
    report.quick_check = {"3 total-nitrogen": "under", "3 total-phosphorus": "under"}
    report.save()
    assert "wastewater-unsampled" not in blockers(report)


def test_a_yes_in_the_quick_check_that_nothing_bears_out_is_questioned(organisation):
    report = reports.made_ready(reports.report_of_case(organisation, "basic-kiln-layers"))
    report.quick_check = {"1 use": "over"}
    report.save()
    assert list(blockers(report)) == ["quick-check-differs"]


def test_a_period_that_has_not_ended_is_questioned(report):
    report.start, report.end = timezone.localdate() - timedelta(days=9), timezone.localdate()
    report.save()
    assert "period-not-ended" in blockers(report)


def test_a_facility_must_be_complete_to_submit(organisation):
    report = reports.made_ready(reports.report_of_case(organisation, "site-malt"))
    report.facility.business_number = ""
    report.facility.save()
    assert "ABN or ACN" in blockers(report)["facility-incomplete"].message


def test_a_second_manual_brings_its_questions(organisation):
    report = reports.made_ready(reports.report_of_case(organisation, "site-malt"))
    report.facility.industries = ["malt", "coffee"]
    report.facility.save()
    assert "step-unfinished" in blockers(report)


@pytest.mark.parametrize(
    ("rows", "field"),
    [
        ('[[sources]]\nkey = "a"\ncontrols = [{ device = "cyclone", removal = "0.95 %" }]', "removal"),
        ('[[sources]]\nkey = "a"\nfuels = [{ fuel = "diesel", amount = "9 L", density = "0.84 kg/m3" }]', "density"),
        (STYRENE.replace('"5000 t"', '"5000 kL"\ndensity = "906 kg/L"'), "density"),
        (STYRENE.replace('"5000 t"', '"5000 kL"\ndensity = "0.906 kg/m3"'), "density"),
    ],
)
def test_a_value_that_looks_like_a_slip_is_questioned_in_a_first_year(organisation, rows, field):
    assert blockers(reports.report_of(organisation, rows))["implausible"].place.field == field


@pytest.mark.parametrize(
    ("estimate", "code"),
    [
        ('technique = "stack-test", hours = "80000 h", runs = [{ rate = "0.1 kg/h" }]', "hours-exceed-period"),
        (
            'technique = "own-factor", factor = "1 kg/t", amount = "5 t", origin = "site", citation = "A"',
            "approval-missing",
        ),
        ('technique = "total-loss", amount = "2000 L"', "missing-input"),
    ],
)
def test_an_error_in_a_voc_that_is_not_reportable_blocks_if_total_voc_is(organisation, estimate, code):
    source = f'[[sources]]\nkey = "Store"\nestimates = [{{ substance = "toluene", {estimate} }}]\n'
    boiler = '[[sources]]\nkey = "Boiler"\nfuels = [{ fuel = "natural-gas", amount = "30000 GJ" }]\n'
    assert code in blockers(reports.report_of(organisation, source + boiler))
