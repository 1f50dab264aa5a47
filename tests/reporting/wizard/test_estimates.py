import re

import pytest

from estimation.techniques import TECHNIQUES
from reporting.reports.models import Estimate, Material, Source
from reporting.reports.readiness import Readiness
from reporting.wizard import links
from tests import reports, worked_cases
from tests.pages import errors, fill, main_form, save, text_of
from tests.reports import SEWER, blockers

PLANT = """
[[materials]]
key = "Solvent"
amount = "50 t"
contents = [{ substance = "toluene", share = "40 %" }]
[[sources]]
key = "Vent"
[[sources]]
key = "Boiler"
fuels = [{ fuel = "natural-gas", amount = "51400 GJ", equipment = "boiler-gas" }]
[[sources]]
key = "Line"
activities = [{ process = "polypropylene", amount = "1000 t" }]
"""
RUN = {"runs.0.concentration@toluene": ("50", "mg/Nm3"), "runs.0.flow": ("2", "Nm3/s"), "hours": "1000"}

# The others have their forms tried in tests/reporting/plant.
FROM_THE_MANUALS = [name for name, technique in TECHNIQUES.items() if not technique.is_outside_npi_manuals]
# For each technique: its source, what is typed, and the kilograms of toluene that this comes to by hand.
FILLED = {
    "air-displacement": (
        "Vent",
        {"volume": ("8314", "m3"), "temperature": ("300", "K"), "vapour_pressure": ("3", "kPa"), "mole_fraction": "1"},
        921.4,
    ),
    "cems": ("Vent", {"periods.0.rate@toluene": ("2", "kg/h"), "periods.0.hours": "300"}, 600),
    "fuel-analysis": ("Boiler", {"share": ("0.001", "%")}, 10),
    "line-purge": ("Vent", {"volume": ("4", "m3"), "density": ("4.5", "kg/m3"), "count": "50"}, 900),
    "mass-balance": ("Vent", {"outputs.0.amount": ("12", "t"), "outputs.0.to": "product"}, 8000),
    "material-balance": ("Vent", {"inputs.0.material": "Solvent", "in_product": "90"}, 2000),
    "material-loss": ("Vent", {"material": "Solvent", "part": "10"}, 2000),
    "material-spill": ("Vent", {"material": "Solvent", "amount": ("1", "t"), "recovered": ("500", "kg")}, 200),
    "own-factor": ("Boiler", {"factor": ("0.3", "kg/t"), "origin": "npi-manual", "citation": "Table 1"}, 300),
    "predictive": (
        "Vent",
        {
            "tests.0.parameter": "10",
            "tests.0.rate": ("1", "kg/h"),
            "tests.1.parameter": "20",
            "tests.1.rate": ("3", "kg/h"),
            "periods.0.parameter": "15",
            "periods.0.hours": "100",
            "approval": "Letter 7",
        },
        200,
    ),
    "speciation": ("Line", {"share": ("10", "%")}, 35),
    "spill": ("Vent", {"amount": ("900", "kg"), "recovered": ("200", "kg")}, 700),
    "stack-test": ("Vent", RUN, 360),
    "stream-balance": ("Vent", {"hours": "100", "inlets.0.flow": ("50", "kg/h"), "inlets.0.share": ("10", "%")}, 500),
    "total-loss": ("Vent", {"amount": ("450", "kg")}, 450),
    "waste": ("Vent", {"amount": ("2", "t"), "share": ("5", "%"), "to": "off-site-landfill"}, 100),
    "waste-stream": (
        "Vent",
        {"amount": ("2", "t"), "analysis.1.substance": "toluene", "analysis.1.share": ("5", "%"), "to": "land"},
        100,
    ),
    "wastewater": (
        "Vent",
        {"samples.0.volume": ("5", "ML"), "samples.0.concentration@toluene": ("4", "mg/L"), "to": "water"},
        20,
    ),
    "worked-elsewhere": ("Vent", {"amount": ("75", "kg"), "code": "2", "basis": "The tanks manual."}, 75),
}


@pytest.fixture
def plant(organisation, edition):
    return reports.report_of(organisation, PLANT, "chemical-products")


@pytest.fixture
def new(site, plant):
    def form_page(technique, source="Vent", substance="toluene"):
        key = reports.source_named(plant, source).key
        page = site.get(reports.url(plant, "estimate", "new", source=key, technique=technique, substance=substance))
        return main_form(page).submit("add", value="tests") if technique == "predictive" else page

    return form_page


def estimated(report, substance="toluene"):
    return float(sum(r.kg.value for r in reports.draft_of(report).assessment.results[substance] if r.origin.estimate))


def reopened(site, report, **match):
    return site.get(reports.url(report, "estimate", Estimate.objects.get(**match).key))


@pytest.mark.parametrize("technique", FROM_THE_MANUALS)
def test_a_techniques_form_is_filled_saved_and_saved_again_unchanged(site, plant, new, technique):
    source, typed, kg = FILLED[technique]
    typed = {name: Material.objects.get().key if text == "Solvent" else text for name, text in typed.items()}
    page = save(new(technique, source), typed | {"note": "From the March file."}).follow()
    assert "From the March file." in page
    assert estimated(plant) == pytest.approx(kg)

    stored = Estimate.objects.get().data
    assert save(reopened(site, plant)).status_code == 302
    assert Estimate.objects.get().data == stored


@pytest.mark.parametrize("technique", FROM_THE_MANUALS)
def test_an_empty_form_is_saved_and_says_what_it_lacks(site, plant, new, technique):
    typed = {"inputs.0.material": ""} if technique in ("mass-balance", "material-balance") else {}
    save(new(technique), typed)
    assert "Still to answer" in text_of(reopened(site, plant), ".result")
    assert "incomplete" in [finding.code for finding in Readiness(reports.draft_of(plant)).errors]


def test_every_stored_row_of_every_case_survives_its_own_form(site, organisation, subtests):
    """Many rows differ only in their numbers, and one of those stands for the rest."""

    def is_new(row):
        shape = re.sub(r"\d[\d.]*", "0", repr([row.part, row.data | {"key": "", "name": ""}]))
        return shape not in shapes and not shapes.add(shape)

    shapes = set()
    for name in worked_cases.ASSESSED:
        with subtests.test(name):
            report = reports.report_of_case(organisation, name)
            before = reports.draft_of(report)
            for part in ("materials", "fuels", "activities", "controls", "estimates"):
                for row in filter(is_new, before.tables[part]):
                    assert errors(save(site.get(links.row_page(before, part, row.key)))) == {}
            after = reports.draft_of(report).assessment
            assert (after.substances, len(after.findings)) == (
                before.assessment.substances,
                len(before.assessment.findings),
            )


def test_a_half_filled_estimate_gives_no_figure_until_it_is_resumed(site, plant, new):
    save(new("stack-test"), RUN | {"runs.0.flow": ""})
    assert estimated(plant) == 0
    save(reopened(site, plant), {"runs.0.flow": ("2", "Nm3/s")})
    assert estimated(plant) == 360


@pytest.mark.parametrize(
    ("technique", "typed", "field", "cause"),
    [
        ("stack-test", {"runs.0.temperature": "-300"}, "runs.0.temperature", "absolute zero"),
        ("stack-test", {"runs.0.oxygen": "20.9"}, "runs.0.oxygen", "under the 20.9%"),
        ("stack-test", {"runs.0.moisture": "100", "runs.0.flow_basis": "wet"}, "runs.0.moisture", "under 100%"),
        ("stack-test", {"runs.0.concentration@toluene": "5 mg/m3"}, "runs.0.concentration@toluene", "Is it mg/Nm3"),
        ("predictive", {"tests.1.parameter": "10"}, "tests.1.parameter", "through one point"),
        ("spill", {"recovered": ("1", "t")}, "recovered", "More was recovered"),
    ],
)
def test_what_cannot_be_gets_a_message_at_its_field(new, technique, typed, field, cause):
    assert cause in errors(save(new(technique), FILLED[technique][1] | typed))[field]
    assert not Estimate.objects.exists()


def test_a_speciation_loop_is_refused_at_its_field(new):
    save(new("speciation", "Line"), {"share": ("10", "%")})
    page = save(new("speciation", "Line", "tvoc"), {"of": "toluene", "share": ("10", "%")})
    assert "loop" in errors(page)["of"]


def test_rows_are_added_and_removed_without_saving(new):
    page = fill(new("stack-test"), RUN).submit("add", value="runs")
    assert main_form(page)["runs.1.flow.unit"].value == "Nm3/s"
    page = fill(page, {"runs.1.concentration@toluene": "25", "runs.1.flow": "2"}).submit("remove", value="runs.0")
    assert not Estimate.objects.exists()
    save(page)
    assert Estimate.objects.get().answers["runs"] == [{"concentration": "25 mg/Nm3", "flow": "2 Nm3/s"}]


def test_a_fault_is_shown_in_its_own_row_past_a_blank_one(new):
    page = main_form(new("stack-test")).submit("add", value="runs")
    assert list(errors(save(page, {"runs.1.oxygen": "21"}))) == ["runs.1.oxygen"]


def test_one_test_covers_several_substances(site, plant, new):
    page = fill(new("stack-test"), RUN | {"another": "nox"}).submit("add", value="substances")
    save(page, {"runs.0.concentration@nox": ("100", "mg/Nm3")})
    assert (estimated(plant), estimated(plant, "nox")) == (360, 720)

    save(reopened(site, plant, substance="nox"), {"runs.0.flow": ("4", "Nm3/s")})
    assert (estimated(plant), estimated(plant, "nox")) == (720, 1440)

    save(main_form(reopened(site, plant, substance="nox")).submit("remove", value="substances.nox"))
    assert list(Estimate.objects.values_list("substance", flat=True)) == ["toluene"]


def test_a_substance_can_join_a_test_that_is_already_there(site, plant, new):
    save(new("stack-test"), RUN)
    offers = site.get(reports.url(plant, "techniques", "nox", reports.source_named(plant, "Vent").key))
    save(offers.click("add it to that one"), {"runs.0.concentration@nox": ("100", "mg/Nm3")})
    assert (estimated(plant), estimated(plant, "nox")) == (360, 720)


def test_estimates_of_one_group_that_differ_in_flow_are_not_merged(site, plant):
    vent = reports.source_named(plant, "Vent")
    for substance, flow in (("nox", "1 Nm3/s"), ("co", "2 Nm3/s")):
        answers = {"hours": "10 h", "runs": [{"concentration": "1 mg/Nm3", "flow": flow}]}
        Estimate.objects.create(
            report=plant, source=vent, substance=substance, technique="stack-test", group="g", answers=answers
        )
    save(reopened(site, plant, substance="nox"))
    assert Estimate.objects.get(substance="co").answers["runs"][0]["flow"] == "2 Nm3/s"


@pytest.mark.parametrize(
    ("adds", "kg", "fate"), [("", 100, "which this replaces"), ("True", 450, "which counts as well")]
)
def test_an_estimate_stands_instead_of_a_published_figure_or_as_well(plant, new, adds, kg, fate):
    page = new("worked-elsewhere", "Line", "tvoc")
    typed = {"amount": ("100", "kg"), "code": "2", "basis": "A survey.", "to": "air_point", "adds@tvoc": adds}
    assert f"{fate} 350 kg" in text_of(fill(page, typed).submit("preview"), ".result")
    save(page, typed)
    line = reports.draft_of(plant).emissions_at(reports.source_named(plant, "Line"))
    assert sum(result.kg.value for result in line.results if result.substance == "tvoc") == kg


def test_a_material_is_offered_to_only_one_balance(new):
    page = new("mass-balance")
    assert main_form(page)["inputs.0.material"].value
    save(page)
    assert not main_form(new("mass-balance", "Line"))["inputs.0.material"].value


def test_an_estimate_that_tips_a_threshold_shows_in_the_task_list_with_its_reason(site, plant, new):
    save(new("total-loss", substance="ammonia"), {"amount": ("11", "t")})
    assert "Category 1. Use of Ammonia: 11.1 t" in text_of(site.get(reports.url(plant, "tasks")))


def test_a_control_is_plain_questions(site, plant):
    line = reports.source_named(plant, "Line")
    page = site.get(reports.url(plant, "control", "new", source=line.key))
    save(page, {"device": "fabric-filter", "capture": "80", "removal": "99", "residue_to": "off-site-landfill"})
    results = reports.draft_of(plant).emissions_at(line).results
    dust = {result.to: result.kg.value for result in results if result.substance == "pm10"}
    assert dust == {"air_point": 12, "air_fugitive": 300, "off-site-landfill": 1188}


def test_other_waste_is_entered_at_the_transfers_step(site, plant):
    form = site.get(reports.url(plant, "transfers")).forms[1]
    form["substance"] = "toluene"
    page = save(form.submit(), {"amount": ("2", "t"), "to": "off-site-recycling"}).follow()
    assert "Off-site recycling Voluntary 2,000 kg" in text_of(page)


@pytest.fixture
def analysis(site, organisation):
    """A report with one analysis of both nutrients."""
    report = reports.report_of(organisation, SEWER)
    source, both = reports.source_named(report, "Sewer"), ["total-nitrogen", "total-phosphorus"]
    page = site.get(reports.url(report, "estimate", "new", source=source.key, technique="wastewater", substance=both))
    typed = {f"samples.0.concentration@{code}": ("40", "mg/L") for code in both}
    save(page, typed | {"samples.0.volume": ("500", "ML")})
    return report


def estimate_page(site, report, substance):
    return site.get(reports.url(report, "estimate", Estimate.objects.get(substance=substance).key))


def test_a_double_click_after_taking_a_substance_out_does_not_copy_the_rest(site, analysis):
    page = main_form(estimate_page(site, analysis, "total-phosphorus")).submit(
        "remove", value="substances.total-phosphorus"
    )
    save(page)
    if (second := save(page)).status_code == 200:
        save(second)
    total = reports.draft_of(analysis).assessment.substances["total-nitrogen"]
    assert total.transfers == {"off-site-sewerage": 20_000}, [f.code for f in blockers(analysis)]


def test_a_stale_tab_on_a_removed_member_does_not_copy_the_rest(site, analysis):
    tab = estimate_page(site, analysis, "total-phosphorus")
    Estimate.objects.filter(substance="total-phosphorus").delete()
    save(save(tab))
    assert Estimate.objects.filter(substance="total-nitrogen").count() == 1, [f.code for f in blockers(analysis)]


def test_a_stale_tab_shows_a_sample_that_was_added_meanwhile(site, analysis):
    mine, theirs = (estimate_page(site, analysis, "total-nitrogen") for _ in range(2))
    typed = {f"samples.1.concentration@total-{name}": "10" for name in ("nitrogen", "phosphorus")}
    save(main_form(theirs).submit("add", value="samples"), typed | {"samples.1.volume": "777"})
    refused = save(mine, {"samples.0.volume": "510"})
    assert "777" in refused


def test_a_stale_tab_shows_a_substance_that_was_added_meanwhile(site, analysis):
    mine, theirs = (estimate_page(site, analysis, "total-nitrogen") for _ in range(2))
    page = fill(theirs, {"another": "ammonia"}).submit("add", value="substances")
    save(page, {"samples.0.concentration@ammonia": ("777", "mg/L")})
    refused = save(mine, {"samples.0.volume": "510"})
    assert "Saving again also removes the results for Ammonia" in refused


def test_other_waste_does_not_share_a_name(site, report):
    save(site.get(reports.url(report, "source-details", "new")), {"name": "Other waste"})
    page = site.get(
        reports.url(report, "estimate", "new", source="other-waste", technique="waste", substance="toluene")
    )
    save(page, {"amount": ("2", "t"), "to": "off-site-recycling"})
    assert Source.objects.filter(name="Other waste").count() == 1


def test_a_second_analysis_of_one_stream_is_questioned(site, analysis):
    source = reports.source_named(analysis, "Sewer")
    page = site.get(
        reports.url(analysis, "estimate", "new", source=source.key, technique="wastewater", substance="total-nitrogen")
    )
    save(page, {"samples.0.concentration@total-nitrogen": ("40", "mg/L"), "samples.0.volume": ("500", "ML")})
    assert "estimate-repeated" in [finding.code for finding in blockers(analysis)]


def test_a_substance_that_is_chosen_for_a_test_is_added_by_any_button(new):
    assert "runs.0.concentration@nox" in main_form(save(new("stack-test"), RUN | {"another": "nox"})).fields
