from datetime import date

import pytest
from django.urls import reverse

from estimation.results.change_causes import changes
from estimation.techniques import TECHNIQUES
from reporting.documents.verification.recalculation import recalculate
from reporting.reports.models import Estimate, Report
from reporting.reports.starting.rollover import roll_forward
from tests import reports, worked_cases
from tests.libraries import first_edition
from tests.pages import errors, fill, save, text_of

SITE = """
climate = { station = "Melbourne" }
[[materials]]
key = "Blend"
amount = "3400 t"
density = "0.85 kg/L"
contents = [{ substance = "toluene", share = "75 %" }, { substance = "acetone", share = "25 %" }]
[[sources]]
key = "Tank"
[[sources.estimates]]
technique = "fixed-roof-tank"
material = "Blend"
shape = "vertical"
diameter = "6 m"
height = "8 m"
working_volume = "200 kL"
all_used = true
paint = "black"
[[sources]]
key = "Bay"
estimates = [{ technique = "loading", material = "Blend", volume = "4 ML", temperature = "20 C", filling = "splash" }]
[[sources]]
key = "Yard"
estimates = [
  { technique = "road-dust", surface = "unsealed", distance = "2000 km", vehicle_mass = "32 t", silt = "8 %" },
]
"""
# A worked case for each technique from outside the manuals.
CASES = {
    "cooling-tower": "cooling-tower",
    "equipment-leaks": "leaks",
    "fixed-roof-tank": "tank-ap42-example-1",
    "floating-roof-tank": "tank-internal-floating",
    "loading": "loading-blend",
    "material-handling": "handling",
    "outlet-loading": "outlet-loading",
    "road-dust": "road-unsealed",
    "stockpile": "stockpile",
    "vessel-heating": "heating",
}


@pytest.fixture
def plant(organisation, edition):
    return reports.report_of(organisation, SITE, "chemical-products")


def estimate_page(site, report, technique):
    return site.get(reports.url(report, "estimate", Estimate.objects.get(report=report, technique=technique).key))


def typed_in(answers, prefix=""):
    for name, answer in answers.items():
        if isinstance(answer, list):
            for number, row in enumerate(answer):
                yield from typed_in(row, f"{name}.{number}.")
        else:
            yield prefix + name, answer


def air(report, source, substance="tvoc"):
    emissions = reports.draft_of(report).emissions_at(reports.source_named(report, source))
    return float(sum(result.kg.value for result in emissions.results if result.substance == substance))


@pytest.mark.parametrize("technique", [name for name, kind in TECHNIQUES.items() if kind.is_outside_npi_manuals])
def test_a_worked_case_is_typed_into_a_blank_form(site, organisation, technique):
    report = reports.report_of_case(organisation, f"plant-{CASES[technique]}")
    row = Estimate.objects.get()
    row.delete()
    page = site.get(
        reports.url(report, "estimate", "new", source=row.source.key, technique=technique, substance=row.substance)
    )
    assert TECHNIQUES[technique].not_covered in text_of(page)
    for name, rows in row.answers.items():
        for _ in rows[1:] if isinstance(rows, list) else ():
            page = fill(page, {}).submit("add", value=name)
    fields = fill(page, {}).fields
    values = {name: tuple(a.split()) if f"{name}.unit" in fields else a for name, a in typed_in(row.answers)}
    assert save(page, values).status_code == 302
    for key, kg in worked_cases.expected(f"plant-{CASES[technique]}")["figures"].items():
        assert air(report, row.source.name, key.removesuffix(".air")) == pytest.approx(kg, rel=0.015)


def test_a_tanks_form_has_its_drawing_its_losses_and_its_faults(site, plant):
    page = estimate_page(site, plant, "fixed-roof-tank")
    assert "Height of shell" in text_of(page, "svg[role=img]")
    assert text_of(page, ".losses thead") == "Substance Standing loss Working loss"
    assert [cell.text for cell in page.html.select(".losses tbody th")] == ["Toluene", "Acetone", "Total VOC"]
    assert list(errors(save(page, {"liquid_height": ("9", "m")}))) == ["liquid_height"]


def test_an_older_edition_offers_the_move_on_the_form(site, plant, monkeypatch):
    monkeypatch.setattr("reporting.reports.draft.library_of", lambda _: first_edition())
    Report.objects.update(climate={})
    link = estimate_page(site, plant, "fixed-roof-tank").html.find("a", string="Move to the current edition")
    assert link["href"] == reverse("impact:move", args=[plant.pk])


def test_displaced_vapour_of_a_whole_material_survives_its_form(site, organisation):
    row = '{ technique = "air-displacement", material = "Blend", volume = "9 ML", temperature = "20 C" }'
    report = reports.report_of(organisation, f'{SITE}[[sources]]\nkey = "Mixer"\nestimates = [{row}]')
    before = air(report, "Mixer")
    assert save(estimate_page(site, report, "air-displacement")).status_code == 302
    assert air(report, "Mixer") == before > 0


class TestClimate:
    def test_the_nearest_station_with_sunshine_is_suggested_and_saved_only_when_asked(self, site, plant):
        Report.objects.update(climate={})
        tank = estimate_page(site, plant, "fixed-roof-tank")
        assert "Choose a weather station" in text_of(tank, ".result")
        page = tank.click("Choose the climate")
        assert "Melbourne Airport, 87 km away" in text_of(page, ".hint")
        assert "Ballarat, 7 km away (no solar exposure)" in text_of(page, "select")
        assert not reports.draft_of(plant).report.climate

        assert "Standing loss" in save(page, {"wind": ("3", "m/s")}).follow()
        assert reports.draft_of(plant).report.climate == {"station": "MelbourneAirport", "wind": "3 m/s"}
        assert ["Climate", "Weather station", "", "Melbourne Airport"] in plant.edits.get().differences

    def test_an_impossible_value_is_refused_at_its_field(self, site, plant):
        page = site.get(reports.url(plant, "climate"))
        assert list(errors(save(page, {"pressure": ("1013", "kPa")}))) == ["pressure"]

    def test_it_is_carried_to_the_next_year_and_a_change_in_it_is_a_cause(self, plant):
        following = Report(
            facility=plant.facility, edition=plant.edition, start=date(2025, 7, 1), end=date(2026, 6, 30)
        )
        roll_forward(plant, following)
        assert following.climate == {"station": "Melbourne"}

        before = reports.draft_of(plant).assessment
        Report.objects.update(climate={"station": "Darwin"})
        change = next(c for c in changes(before, reports.draft_of(plant).assessment) if c.substance == "tvoc")
        assert {cause.place.part for cause in change.causes} == {"climate"}

    def test_it_goes_out_in_the_report_file(self, site, plant):
        assert site.get(reverse("uploads:export", args=[plant.pk])).json["climate"] == {"station": "Melbourne"}


def test_consent_is_asked_for_at_signing_and_kept_in_a_record_that_recalculates(site, plant, user):
    page = site.get(reports.url(plant, "declare"))
    assert "“Fixed-roof tank” is a technique from outside" in page
    page = save(page.click("reference of the agency’s consent"), {"reference": "Letter 12"}).follow()
    assert "Its reference: Letter 12" in text_of(page)

    record = reports.submitted(plant, user).record
    assert record.inputs["agency_consent"] == "Letter 12"
    assert (len(record.library["climates"]), len(record.library["tank-paints"])) == (12, 1)
    again = recalculate(record)
    assert again.figures_checked
    assert [*again.differences, *again.refusals, *again.new_errors] == []


class TestWhatIf:
    def opened(self, site, plant, source, title):
        return site.get(reports.url(plant, "source", reports.source_named(plant, source).key)).click(title)

    @pytest.mark.parametrize(
        ("source", "title", "typed"),
        [
            ("Tank", "Another paint", {}),
            ("Yard", "Sealing the road", {"silt_loading": "2"}),
            (
                "Tank",
                "An internal floating roof",
                {
                    "seal": "average-welded-liquid-mounted-primary",
                    "fittings.0.fitting": "deck-leg-ifr-type-adjustable",
                    "fittings.0.count": "6",
                },
            ),
        ],
    )
    def test_a_trial_shows_a_saving_and_changes_nothing(self, site, plant, source, title, typed):
        before = reports.draft_of(plant).data
        page = fill(self.opened(site, plant, source, title), typed).submit("preview")
        now, then, saved = (
            float(c.text.removesuffix(" kg").replace(",", "")) for c in page.html.select(".losses td")[:3]
        )
        assert 0 < saved == pytest.approx(now - then, rel=0.03)
        assert reports.draft_of(plant).data == before

    def test_a_control_saves_its_capture_times_its_removal(self, site, plant):
        typed = {"device": "other", "capture": "50", "removal": "80", "substances": ["pm10"]}
        page = fill(self.opened(site, plant, "Yard", "A control"), typed).submit("preview")
        assert text_of(page, ".losses tbody") == "PM10 1,780 kg 1,070 kg 712 kg"

    def test_only_what_was_really_done_is_recorded_and_only_once(self, site, plant):
        page, splashed = self.opened(site, plant, "Bay", "Submerged filling"), air(plant, "Bay")
        assert list(errors(save(page))) == ["was_done"]
        for _ in range(2):
            save(page, {"was_done": True})
        (line,) = reports.draft_of(plant).report.reduction_activities.splitlines()
        assert line.startswith("Bay: changed to submerged filling.")
        assert f"{round(splashed * (1 - 0.6 / 1.45)):,} kg of Total VOC" in line
        assert air(plant, "Bay") == splashed
