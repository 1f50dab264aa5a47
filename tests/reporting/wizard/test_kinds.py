"""Describing the plant by kind: the counts, the walk through new sources, tables, pasting and copies."""

import pytest
from django.urls import reverse

from reporting.accounts.models import Organisation
from reporting.facilities.models import Facility
from reporting.reports.models import Estimate, Fuel, Material, Report, Source
from reporting.reports.sources.candidate_sources import Candidate
from tests import reports
from tests.pages import errors, fill, main_form, save, text_of

MATERIALS = """
climate = { max_temperature = "21 degC", min_temperature = "11 degC", insolation = "15 MJ/m2/d" }
[[materials]]
key = "Toluene"
amount = "500 t"
density = "0.87 kg/L"
contents = [{ substance = "toluene", share = "100 %" }]
[[materials]]
key = "Zinc oxide"
amount = "20 t"
contents = [{ substance = "zinc", share = "100 %" }]
"""
MIXER = """
[[sources]]
key = "Mixer 1"
kind = "mixer"
materials = ["Zinc oxide"]
not_emitted = [{ substance = "zinc", reason = "It is wet." }]
controls = [{ device = "condenser", removal = "50 %", capture = "100 %" }]
[[sources.estimates]]
key = "charging"
technique = "loading"
material = "Toluene"
volume = "100 kL"
temperature = "20 degC"
filling = "splash"
[[sources.estimates]]
substance = "toluene"
technique = "stack-test"
hours = "10 h"
runs = [{ rate = "1 kg/h" }]
replaces = ["charging"]
"""
TANKS = (
    "Name\tMaterial\tThroughput (kL)\tColour of the shell\tShape\tDiameter\tHeight of the shell\tWorking volume\n"
    "T1\ttoluene\t1,200\tWhite\tvert\t4\t6 m\t60 kL\n"
    "T2\tToluene\t300\tBlack\tVertical\t3\t5\t30 kL\n"
)


@pytest.fixture
def plant(organisation, edition):
    return reports.report_of(organisation, MATERIALS, "chemical-products")


def counted(site, report, **counts):
    typed = {f"count-{kind.replace('_', '-')}": str(count) for kind, count in counts.items()}
    return save(site.get(reports.url(report, "processes")), typed).maybe_follow()


def names():
    return list(Source.objects.values_list("name", flat=True))


def test_counted_sources_are_described_in_turn_each_on_its_own_kinds_form(site, plant):
    page = counted(site, plant, boiler=1, reactor=1, dust_collector=2, trade_waste=1)
    page = page.click("Natural gas")
    equipment = {"equipment": "none"}
    page = save(page, {"source_name": "Steam boiler", "amount": ("900", "GJ")} | equipment).maybe_follow()
    assert (text_of(page, "h1"), main_form(page)["to"].value) == ("Heating a vessel", "air_point")
    page = page.click("Cancel").maybe_follow()
    assert text_of(page, "h1") == "Dust collector"
    page = page.click("Cancel").maybe_follow()
    assert {"samples.0.concentration@total-nitrogen", "source_materials"} <= set(main_form(page).fields)
    assert text_of(page.click("Cancel").maybe_follow(), "h1") == "Fuel and energy"
    assert names() == ["Steam boiler", "Reactor", "Dust collector 1", "Dust collector 2", "Trade waste"]
    assert Fuel.objects.get().source.name == "Steam boiler"


def test_a_count_answers_the_manuals_question_and_a_yes_adds_no_second_source(site, plant):
    typed = {"count-tank": "2", "count-waste-stream": "1", "count-trade-waste": "1"}
    typed |= {"chemical-products-ash": "yes", "chemical-products-sludge": "yes"}
    save(site.get(reports.url(plant, "processes")), typed)
    assert names() == ["Tank 1", "Tank 2", "Trade waste", "Ash", "Sludge"]
    assert [bool(source.likely) for source in Source.objects.all()] == [True, False, True, True, True]


def test_a_lower_count_removes_only_sources_with_nothing_entered(site, organisation, edition):
    plant = reports.report_of(organisation, MATERIALS + MIXER, "chemical-products")
    counted(site, plant, mixer=3)
    counted(site, plant, mixer=2)
    assert "would lose entries" in errors(counted(site, plant, mixer=0))["count-mixer"]
    assert names() == ["Mixer 1", "Mixer 2"]


def test_a_paste_is_previewed_and_then_saved_into_the_sources_that_were_counted(site, plant):
    page = save(counted(site, plant, tank=2), {"paste": TANKS + "T3\tToluene\n"})
    assert "Nothing is saved yet" in page
    assert (names(), Estimate.objects.count()) == (["Tank 1", "Tank 2"], 0)
    assert save(page).status_code == save(page).status_code == 302  # A double click.
    assert names() == ["T1", "T2", "T3"]
    first, _, third = Estimate.objects.all()
    assert [first.answers[name] for name in ("throughput", "shape", "diameter")] == ["1,200 kL", "vertical", "4 m"]
    assert reports.draft_of(plant).unfinished(third)
    assert save(site.get(reports.url(plant, "kind", "tank"))).status_code == 302
    assert Estimate.objects.first().answers == first.answers


@pytest.mark.parametrize(
    ("wrong", "right", "message"),
    [
        ("3,5\t5", "3\t5", "Row 2, Diameter: “3,5” could mean"),
        ("Blak", "Black", "Row 2, Colour of the shell: “Blak” is not in the list. Is it “Black”?"),
        ("30\n", "30 kL\n", "Row 2, Working volume: “30” needs a unit"),
        ("300 kL\n", "30 kL\n", "Row 2, Working volume: This is more than the shell holds"),
        ("\n\t", "\nT2\t", "Row 2, Name: Give it a name"),
    ],
)
def test_a_bad_cell_is_named_and_nothing_is_half_saved(site, plant, wrong, right, message):
    page = save(counted(site, plant, tank=2), {"paste": TANKS.replace(right, wrong)})
    for refused in (page, save(page)):
        assert message in text_of(refused, ".notice-error")
    assert (names(), Estimate.objects.count()) == (["Tank 1", "Tank 2"], 0)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TANKS.replace("Shape", "Form"), "There is no column “Form”"),
        (TANKS.replace("T2", "t1"), "More than one row is called"),
        ("T1\tToluene\n", "Start with a row of headings"),
        (TANKS + "T3" + "\tx" * 8, "Line 4 has “x” in a column with no heading"),
    ],
)
def test_a_paste_that_cannot_be_placed_is_kept_with_its_cause(site, plant, text, message):
    page = save(site.get(reports.url(plant, "kind", "tank")), {"paste": text})
    assert message in errors(page)["paste"]
    assert main_form(page)["paste"].value.split() == text.split()


def test_a_table_of_vehicles_holds_their_fuel(site, plant):
    page = save(site.get(reports.url(plant, "kind", "vehicle")), {"paste": "Yard\tLPG\t4 t\tforklift-diesel"})
    assert "does not burn LPG" in text_of(page, ".notice-error")
    equipment = next(name for name in main_form(page).fields if name and name.endswith(".equipment"))
    save(page, {equipment: "forklift-lpg"})
    assert Fuel.objects.values_list("source__name", "fuel", "equipment").get() == ("Yard", "lpg", "forklift-lpg")


def test_a_stale_table_does_not_undo_a_colleagues_save(site, organisation, edition):
    plant = reports.report_of(organisation, MATERIALS + MIXER)
    one, other = (site.get(reports.url(plant, "kind", "mixer")) for _ in range(2))
    key = Source.objects.get().key
    save(one, {f"{key}.volume": "200 kL"})
    assert "Saved meanwhile: 200 kL" in save(other, {f"{key}.name": "Big mixer"})


def test_a_duplicate_has_the_plant_and_none_of_the_amounts_tests_or_statements(site, organisation, edition):
    plant = reports.report_of(organisation, MATERIALS + MIXER)
    page = site.get(reports.url(plant, "source", Source.objects.get().key))
    form = next(form for form in page.forms.values() if "key" in form.fields)
    form.submit("key"), form.submit("key")
    draft = reports.draft_of(plant)
    original, twin = draft.sources
    assert (twin.name, twin.materials, twin.stated_none) == ("Mixer 2", original.materials, {})
    _, loading, test = draft.rows_at(twin)
    assert loading.answers.keys() == {"material", "temperature", "filling"}
    assert test.answers == {"replaces": [loading.key]}


def test_a_facility_starts_from_the_plant_of_its_own_organisation_only(site, organisation, edition):
    original = reports.report_of(organisation, MATERIALS + MIXER)
    foreign = reports.report_of(Organisation.objects.create(name="Another"), MATERIALS + MIXER)
    facility = Facility.objects.create(organisation=organisation, name="New works", industries=[], jurisdiction="VIC")
    page = site.get(reverse("reports:start", args=[facility.pk]))
    form = fill(page, {})
    assert [value for value, _, _ in form["plant_of"].options] == ["", str(original.pk)]
    form["plant_of"].force_value(str(foreign.pk))
    assert "plant_of" in errors(form.submit())
    save(page, {"plant_of": str(original.pk)})
    draft = reports.draft_of(Report.objects.get(facility=facility))
    assert [source.kind for source in draft.sources] == ["mixer"]
    assert all(map(draft.unfinished, (*draft.materials, *draft.estimates)))
    assert (draft.rollover, draft.report.climate, draft.report.energy) == (None, {}, {})


def test_a_source_with_no_kind_is_given_one_and_keeps_its_figures(site, organisation, edition):
    plant = reports.report_of(organisation, MATERIALS + MIXER.replace('kind = "mixer"', ""))
    before = reports.draft_of(plant).assessment.substances["toluene"]
    save(site.get(reports.url(plant, "source-details", Source.objects.get().key)), {"kind": "waste-stream"})
    assert Source.objects.get().kind == "waste-stream"
    assert reports.draft_of(plant).assessment.substances["toluene"] == before


def test_a_removed_material_leaves_the_sources_that_handled_it(site, organisation, edition):
    plant = reports.report_of(organisation, MATERIALS + MIXER)
    Material.objects.get(name="Zinc oxide").delete()
    assert reports.draft_of(plant).assessment.inputs.sources[0].materials == []


def test_a_sources_page_leads_with_its_kinds_techniques_and_gives_its_figures(site, organisation):
    report = reports.report_of(organisation, MATERIALS + MIXER, "chemical-products")
    page = site.get(reports.url(report, "source", reports.source_named(report, "Mixer 1").key))
    html = page.html
    folded = html.select_one("main details:has(.chips)").extract().get_text(" ")
    assert ("Cooling tower" in folded, "Add a fuel" in folded, "Cooling tower" in html.text) == (True, True, False)
    assert "Toluene" in page.html.find("h2", string="What it gives off").find_next("ul").text
    assert "Handles: " in text_of(page)


def test_the_grid_is_still_to_do_before_any_source_is_listed(site, plant):
    assert "The grid : To do" in text_of(site.get(reports.url(plant, "materials")))


def test_a_metal_at_a_dust_collector_is_first_offered_as_a_share_of_the_dust(organisation):
    collector = """
    [[sources]]
    key = "Collector"
    kind = "dust-collector"
    materials = ["Zinc oxide"]
    [[sources.estimates]]
    substance = "pm10"
    technique = "outlet-loading"
    concentration = "10 mg/Nm3"
    flow = "6000 Nm3/h"
    hours = "2000 h"
    """
    draft = reports.draft_of(reports.report_of(organisation, MATERIALS + collector, "chemical-products"))
    zinc, dust = (Candidate(draft, next(iter(draft.sources)), code).techniques for code in ("zinc", "pm10"))
    assert (zinc[0], dust[0], "line-purge" in zinc) == ("speciation", "outlet-loading", False)


def test_long_working_is_fetched_one_source_at_a_time(site, organisation):
    drums = MIXER.partition("[[sources.estimates]]\nsubstance")[0]
    report = reports.report_of(organisation, MATERIALS + "".join(drums.replace("Mixer 1", f"M{n}") for n in range(5)))
    page = site.get(reports.url(report, "substance", "toluene"))
    assert not page.html.select(".candidate .doc-steps")
    (working,) = page.click(href="working=", index=0).html.select(".candidate details[open] .doc-steps")
    assert "Loading loss" in working.text
