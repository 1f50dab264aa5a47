"""The steps from the quick check to the thresholds."""

import pytest

from reporting.reports import evidence
from reporting.reports.models import Activity, Evidence, Fuel, Material, Source
from reporting.submissions.models import Submission
from tests import reports
from tests.pages import errors, fill, main_form, save, text_of


def answer_all(page, answer, **others):
    radios = {radio["name"] for radio in page.html.select("input[type=radio]:not([disabled])")}
    return save(page, dict.fromkeys(radios, answer) | others)


@pytest.fixture
def limits(site, report):
    save(site.get(reports.url(report, "facility")))
    page = site.get(reports.url(report, "quick-check"))
    return save(page, {"fuels.0.fuel": "natural-gas", "fuels.0.amount": ("9,000", "GJ")}).follow()


def test_the_quick_check_gives_limits_in_the_sites_own_terms(limits):
    assert "about 51,400 MJ/h of Natural gas" in text_of(limits)
    assert "41,667 t of grain processed" in text_of(limits)


def test_all_under_leads_straight_to_a_dated_record(limits):
    page = answer_all(limits, "under").follow()
    assert "The site need not report" in page
    page = save(page, {"position": "Site manager", "agrees": True, "password": reports.PASSWORD}).follow()
    assert "Recorded as under every threshold" in page
    submission = Submission.objects.get()
    assert submission.is_below_thresholds
    assert ("Did the site use 10 t or more of any one listed substance?", "No, under") in submission.record.statements


def test_too_much_fuel_is_not_cleared_by_the_answers(site, report, limits):
    Fuel.objects.update(answers={"amount": "400 t"})
    assert answer_all(limits, "under").location == reports.url(report, "materials")


def test_the_answers_fill_the_later_steps(site, report, limits):
    answer_all(limits, "under", **{"2b-electricity": "over", "2b-max_power": "unsure"})
    page = site.get(reports.url(report, "fuel"))
    assert "9,000 GJ" in text_of(page)
    assert [main_form(page)[name].value for name in ("peak_fuel_rate", "electricity", "max_power")] == [
        "<1",
        "≥60000",
        "",
    ]
    assert "2b" in reports.draft_of(report).assessment.screening.tripped


def test_a_figure_that_was_entered_is_not_asked_again_or_overwritten(site, report, limits):
    save(site.get(reports.url(report, "fuel")), {"electricity": ("70", "GWh")})
    page = site.get(reports.url(report, "quick-limits"))
    assert "You entered 70 GWh" in page
    answer_all(page, "under")
    assert reports.draft_of(report).report.energy["electricity"] == "70 GWh"


def test_no_fuel_must_be_said(site, report):
    page = save(site.get(reports.url(report, "quick-check")))
    assert errors(page) == {"none": "Enter a fuel, or tick this."}
    assert save(page, {"none": True}).location == reports.url(report, "quick-limits")


def test_changing_a_quick_check_fuel_drops_the_old_fuels_density(site, report):
    Fuel.objects.create(report=report, fuel="diesel", answers={"amount": "5 kL", "density": "0.84 kg/L"})
    save(site.get(reports.url(report, "quick-check")), {"fuels.0.amount": ("6", "kL")})
    assert Fuel.objects.get().answers == {"amount": "6 kL", "density": "0.84 kg/L"}
    save(site.get(reports.url(report, "quick-check")), {"fuels.0.fuel": "lpg"})
    assert Fuel.objects.get().answers == {"amount": "6 kL"}


def test_each_question_is_asked_at_its_own_step(site, report):
    asked = {step: text_of(site.get(reports.url(report, step))) for step in ("processes", "fuel", "wastewater")}
    for step, words in {"processes": "fuel-fired kiln", "fuel": "burn sulfur", "wastewater": "steep water"}.items():
        assert [name for name, text in asked.items() if words in text] == [step]


def test_a_yes_makes_a_source_and_asks_its_throughput(site, report):
    page = answer_all(site.get(reports.url(report, "processes")), "no", **{"malt-germination": "yes"}).follow()
    assert "Amount of grain processed" in page
    assert save(page, {"amount": ("50,000", "t")}).location == reports.url(report, "fuel")
    assert reports.draft_of(report).assessment.substances["tvoc"].air_fugitive == 30_000


def test_a_no_does_not_throw_away_what_was_entered(site, organisation):
    report = reports.report_of_case(organisation, "site-malt")
    page = save(site.get(reports.url(report, "processes")), {"malt-kilns": "no"})
    assert "“Kilns” has entries" in errors(page)["malt-kilns"]
    assert Source.objects.filter(name="Kilns").exists()


@pytest.fixture
def polystyrene(site, organisation):
    report = reports.new_report(organisation, ["chemical-products"])
    yes = {f"chemical-products-{name}": "yes" for name in ("expandable-polystyrene-manufacture", "product-drying")}
    return answer_all(site.get(reports.url(report, "processes")), "no", **yes).follow()


def test_one_throughput_serves_every_unit(polystyrene):
    save(polystyrene, {"processes": ["eps-in-situ-reactors", "eps-in-situ-driers"], "amount": ("900", "t")})
    assert [row.answers for row in Activity.objects.all()] == [{"amount": "900 t"}] * 2


def test_a_whole_plant_and_its_units_are_alternatives(polystyrene):
    page = save(polystyrene, {"processes": ["eps-in-situ-plant", "eps-in-situ-driers"], "amount": ("900", "t")})
    assert "already covers" in text_of(page, ".field .error")
    assert not Activity.objects.exists()


def test_a_process_that_is_already_chosen_shows_as_counted(polystyrene):
    drying = save(polystyrene, {"processes": ["eps-in-situ-plant"], "amount": ("900", "t")}).follow()
    assert "Drier vents Already counted at Expandable polystyrene manufacture" in text_of(drying)


def test_processes_with_their_own_throughputs_keep_them(site, organisation):
    report = reports.report_of_case(organisation, "site-coffee")
    roaster = reports.source_named(report, "Continuous roaster")
    save(site.get(reports.url(report, "source-processes", roaster.key)))
    assert [row.answers["amount"] for row in Activity.objects.filter(source=roaster)] == ["8784 t", "216 t"]


def test_a_fuel_offers_its_own_equipment_and_the_kiln_first(site, organisation):
    report = reports.report_of_case(organisation, "site-malt")
    form = main_form(site.get(reports.url(report, "fuel-row", "new", fuel="lpg")))
    assert [value for value, *_ in form["equipment"].options] == [
        "Boiler, oven, kiln or dryer",
        "Forklift",
        "Road vehicle, used on the site",
        "Loader, tractor or other mobile plant",
        "none",
    ]
    assert form["source"].options[0][0] == reports.source_named(report, "Kilns").key


def test_two_sources_cannot_share_a_name(site, report):
    Source.objects.create(report=report, name="Kiln")
    page = save(site.get(reports.url(report, "source-details", "new")), {"name": "kiln"})
    assert "already a source" in errors(page)["name"]


def test_a_material_that_an_estimate_draws_on_is_not_removed(site, organisation):
    report = reports.report_of_case(organisation, "site-tobacco")
    page = site.get(reports.url(report, "materials")).click(href="remove").follow()
    assert "cannot be removed while an estimate draws on it" in page
    assert Material.objects.exists()


def test_a_sewers_volume_is_entered_once_and_screens_category_3(site, report):
    page = answer_all(site.get(reports.url(report, "wastewater")), "no", **{"malt-wastewater-to-sewer": "yes"}).follow()
    sample = {
        "volume": ("300", "ML"),
        "concentration@total-nitrogen": ("50", "mg/L"),
        "concentration@total-phosphorus": ("<2", "mg/L"),
    }
    fill(page, {f"samples.0.{name}": value for name, value in sample.items()}).submit()
    substances = reports.draft_of(report).assessment.substances
    assert {code: total.transfers for code, total in substances.items()} == {
        "total-nitrogen": {"off-site-sewerage": 15_000},
        "total-phosphorus": {"off-site-sewerage": 300},
    }


def test_a_yes_in_the_quick_check_is_questioned_though_the_thresholds_page_is_skipped(site, report):
    save(site.get(reports.url(report, "facility")))
    limits = save(site.get(reports.url(report, "quick-check")), {"none": True}).follow()
    answer_all(limits, "under", **{"1-use": "over"})
    for step in ("processes", "wastewater"):
        answer_all(site.get(reports.url(report, step)), "no")
    save(site.get(reports.url(report, "fuel")))
    for step in ("materials", "transfers"):
        list(site.get(reports.url(report, step)).forms.values())[-1].submit()
    assert "The site need not report" not in site.get(reports.url(report, "declare"))


def test_a_no_does_not_throw_away_evidence(site, report):
    answer_all(site.get(reports.url(report, "processes")), "no", **{"malt-germination": "yes"})
    evidence.attach("test.pdf", b"A test", Source.objects.get())
    save(site.get(reports.url(report, "processes")), {"malt-germination": "no"})
    assert Evidence.objects.exists()
