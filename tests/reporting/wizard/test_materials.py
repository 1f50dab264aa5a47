import pytest

from reporting.reports.models import Material
from tests import reports
from tests.pages import errors, fill, save, text_of


@pytest.fixture
def report(organisation, edition):
    return reports.new_report(organisation)


@pytest.fixture
def material(site, report):
    page = site.get(reports.url(report, "material", "new"))
    return lambda values: save(
        page, {"name": "Solvent", "amount": ("20", "t"), "contents.0.share": ("60-80", "%")} | values
    )


@pytest.mark.parametrize("typed", ["Ethanol", " ethyl ALCOHOL ", "64-17-5"])
def test_an_ingredient_is_found_by_name_synonym_or_cas_number(report, material, typed):
    page = material({"contents.0.name": typed}).follow()
    assert "Now reportable: Ethanol. Category 1. Use of Ethanol: 14 t" in text_of(page)


@pytest.mark.parametrize(("choice", "use"), [("zinc", {"zinc"}), ("tvoc", {"tvoc"}), ("not-listed", set())])
def test_an_unknown_ingredient_is_asked_about_and_recorded(site, report, material, choice, use):
    page = material({"contents.0.name": "Stabiliser 7"})
    assert "Say what “Stabiliser 7” is" in errors(page)["contents.0.substance"]
    save(page, {"contents.0.substance": choice})
    assert Material.objects.get().answers["contents"] == [
        {"name": "Stabiliser 7", "substance": choice, "share": "60-80 %"}
    ]
    assert reports.draft_of(report).assessment.screening.use.kg.keys() == use


def test_a_share_must_be_given(report, material):
    material({"contents.0.name": "Ethanol", "contents.0.share": ""})
    assert reports.draft_of(report).assessment.screening.use.kg == {}
    assert reports.draft_of(report).unfinished(Material.objects.get())


def test_a_share_over_100_percent_is_refused(material):
    assert (
        "over 100%"
        in errors(material({"contents.0.name": "Ethanol", "contents.0.share": ("101", "%")}))["contents.0.share"]
    )


def test_an_ingredient_that_is_renamed_does_not_keep_its_old_substance(site, organisation):
    report = reports.report_of_case(organisation, "site-tobacco")
    page = site.get(reports.url(report, "material", Material.objects.get().key))
    page = save(page, {"contents.0.name": "Tolune"})
    assert Material.objects.get().answers["contents"][0].get("name") != "Tolune", Material.objects.get().answers
    assert "Say what “Tolune” is" in errors(page)["contents.0.substance"]


def use(report):
    return {code: kg.value for code, kg in reports.draft_of(report).assessment.screening.use.kg.items()}


def test_a_suggestion_is_confirmed_once_and_gives_both_metals(site, report, material):
    page = material({"contents.0.name": "Lead chromate"})
    assert "Save again to confirm" in errors(page)["contents.0.substance"]
    assert not Material.objects.exists()
    save(page)
    assert use(report) == {"lead": 14000, "chromium-vi": 14000}

    second = {
        "name": "Paste",
        "amount": ("1", "t"),
        "contents.0.name": "lead chromate",
        "contents.0.share": ("50", "%"),
    }
    save(site.get(reports.url(report, "material", "new")), second)
    assert use(report) == {"lead": 14500, "chromium-vi": 14500}
    paste = reports.draft_of(report).assessment.inputs.materials[1]
    assert float(paste.supply("lead", reports.draft_of(report).library).value) == pytest.approx(500 * 0.6411)


def test_a_second_metal_follows_its_compounds_share_and_is_not_added_again(site, report, material):
    save(material({"contents.0.name": "Lead chromate"}))
    url = reports.url(report, "material", Material.objects.get().key)
    save(site.get(url))
    save(site.get(url), {"contents.0.share": ("10", "%")})
    assert use(report) == {"lead": 2000, "chromium-vi": 2000}


def test_a_compound_that_is_renamed_loses_its_formula_and_its_answer(site, report, material):
    save(material({"contents.0.name": "Zinc oxide 1314-13-2"}))
    page = site.get(reports.url(report, "material", Material.objects.get().key))
    page = save(page, {"contents.0.name": "Antimony trioxide"})
    page = save(page, {"contents.0.formula": "SnO2"})
    assert "has no Sb" in errors(page)["contents.0.formula"]
    save(page, {"contents.0.formula": "Sb2O3"})
    assert Material.objects.get().answers["contents"] == [
        {"name": "Antimony trioxide", "substance": "antimony", "share": "60-80 %", "formula": "Sb2O3"}
    ]


def test_a_preview_takes_a_suggestion_and_says_so(site, report):
    values = {"name": "Pigment", "amount": ("2", "t"), "contents.0.name": "Zinc oxide", "contents.0.share": ("50", "%")}
    page = fill(site.get(reports.url(report, "material", "new")), values).submit("preview")
    assert "80.34% Zn). You confirm that when you save" in text_of(page, ".result")


def test_ammonium_hydroxide_is_not_counted_as_pure_ammonia(site, report, material):
    save(material({"contents.0.name": "Ammonium hydroxide", "contents.0.share": ("100", "%")}))
    assert use(report) == {}
    save(site.get(reports.url(report, "material", Material.objects.get().key)), {"contents.0.strength": "25"})
    assert use(report) == {"ammonia": 5000}


@pytest.mark.parametrize(("share", "shown"), [("100", "0.0062 %"), ("40", "0.0062 % of 40 %")])
def test_the_list_shows_a_share_with_its_strength(site, report, share, shown):
    contents = [{"substance": "toluene", "share": f"{share} %", "strength": "0.0062 %"}]
    Material.objects.create(report=report, name="Naphtha", answers={"amount": "20 t", "contents": contents})
    assert f"Toluene (methylbenzene) {shown} 20 t" in text_of(site.get(reports.url(report, "materials")))
