import json

import pytest
from django.urls import reverse

from estimation.results.outcome import outcome_of
from reporting.facilities.models import Facility
from reporting.reports.models import Estimate, Fuel, Material, Report, Source
from reporting.reports.readiness import Readiness
from reporting.reports.sources import expected_sources
from reporting.reports.steps import Step
from reporting.wizard import links
from tests import reports, worked_cases
from tests.pages import errors, save, text_of

HEAD = reports.HEADING % "malt"


@pytest.fixture
def send(sender, organisation):
    """Sends a report file to a new facility."""

    def send(content, facility=None):
        facility = facility or Facility.objects.create(
            organisation=organisation, name="Second site", jurisdiction="VIC", industries=["malt"]
        )
        return sender.send("report", content, "report.toml", reverse("uploads:import", args=[facility.pk]))

    return send


def confirmed(page):
    next(form for form in page.forms.values() if "cancel" in form.fields).submit()
    return Report.objects.latest("pk")


def exported(site, report):
    return site.get(reverse("uploads:export", args=[report.pk])).body


def assert_comes_back_the_same(site, send, report):
    copy = confirmed(send(exported(site, report)))
    assert copy != report
    before, after = (outcome_of(reports.draft_of(each).assessment).model_dump() for each in (report, copy))
    assert after == before
    before, after = (json.loads(exported(site, each)) | {"facility": None} for each in (report, copy))
    assert after == before
    return copy


@pytest.mark.parametrize("name", ["site-chemical", *worked_cases.WITH_FILES])
def test_export_then_import_gives_the_same_assessment(site, send, organisation, name):
    assert_comes_back_the_same(site, send, reports.report_of_case(organisation, name))


def test_unfinished_rows_groups_statements_and_loose_fuels_come_back(site, send, plant):
    boiler = reports.source_named(plant, "Boiler")
    boiler.state_none_of("pah")
    Fuel.objects.create(report=plant, fuel="diesel", answers={"amount": "5 t"})
    material = Material.objects.create(
        report=plant, name="Thinner", answers={"amount": "9 t", "contents": [{"substance": "toluene"}]}
    )
    rows = [("toluene", "total-loss", "", {"material": material.key}), ("co", "cems", "", {})]
    test = {"hours": "10 h", "runs": [{"rate": "1 kg/h"}]}
    for substance, technique, group, answers in [*rows, *((code, "stack-test", "t1", test) for code in ("nox", "so2"))]:
        Estimate.objects.create(
            report=plant, source=boiler, substance=substance, technique=technique, group=group, answers=answers
        )
    copy = assert_comes_back_the_same(site, send, plant)
    assert len(reports.draft_of(copy).fuels.at(None)) == 1
    save(site.get(reports.url(copy, "material", material.key)), {"contents.0.share": ("50", "%")})
    assert len(reports.draft_of(copy).assessment.inputs.incomplete) == 1


def test_a_file_written_by_hand_loses_nothing_and_every_row_of_it_opens(site, send):
    name = "N" * 200
    report = confirmed(
        send(
            HEAD
            + f"""
materials = [
  {{ key = " solvent ", amount = "20 t", contents = [{{ substance = "toluene" }}] }},
  {{ key = "aside", amount = "50 t", contents = [{{ substance = "toluene", share = "10 %" }}], incomplete = true }},
  {{ key = "solvent", name = "{name}xyz", incomplete = true }},
  {{ incomplete = true }},
]
[[sources]]
key = "new"
name = "{name}"
estimates = [{{ substance = "toluene", technique = "total-loss", material = "solvent", adds = "no" }}]
[[sources]]
key = "two words"
name = "{name}"
fuels = [{{ fuel = "diesel", amount = "lots", bills = [{{ start = 5 }}], incomplete = true }}]
controls = [{{ incomplete = true }}]
estimates = [{{ substance = "so2", technique = "cems", logger = {{ name = 7 }}, incomplete = true }}]
"""
        )
    )
    draft = reports.draft_of(report)
    assert (draft.assessment.substances["toluene"].air_fugitive, len(draft.assessment.inputs.incomplete)) == (20000, 6)
    assert len({source.name for source in draft.sources}) == 2
    assert next(iter(draft.estimates)).answers["adds"] is False
    for part in ("materials", "fuels", "controls", "estimates"):
        for row in draft.tables[part]:
            site.get(links.row_page(draft, part, row.key))
    for step in ("fuel", "materials", "check"):
        site.get(reports.url(report, step))
    save(site.get(reports.url(report, "material", Material.objects.get(name="aside").key)))
    assert reports.draft_of(report).assessment.screening.use.kg["toluene"].value == 25000


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (worked_cases.path("bills-gas").read_text(), "Only the command line opens a file"),
        (worked_cases.path("logger-day").read_text() + "incomplete = true", "Only the command line opens a file"),
        (HEAD + "materials = 5", "materials: This must be a list"),
        (HEAD.replace("2024-07-01", "2024-04-01").replace("2025-06-30", "2025-03-31"), "not within one financial"),
        (HEAD + 'reduction_activities = "a\\u0000b"', "null or broken character"),
        (HEAD + 'sources = [{ key = "a", fuels = [{ incomplete = true }] }]', "fuel: Even an unfinished row needs"),
        (HEAD + 'materials = [{ contents = "x", incomplete = true }]', "contents: This must be a list"),
        (HEAD + 'materials = [{ contents = [{ substance = "x" }], incomplete = true }]', "not a known substance"),
        (HEAD + "materials = [" + "{}," * 5001 + "]", "up to 5,000"),
    ],
    ids=lambda value: value[-25:],
)
def test_a_file_that_cannot_be_a_draft_is_refused_whole(send, content, cause):
    assert cause in errors(send(content))["file"]
    assert Report.objects.count() == 1


def test_a_period_that_overlaps_another_report_is_not_imported(send, plant):
    page = send(HEAD, plant.facility)
    assert "overlaps the 2024–25 report" in text_of(page)
    assert confirmed(page) == plant


def test_a_calendar_year_is_imported_as_one(send):
    report = confirmed(send(HEAD.replace("2024-07-01", "2024-01-01").replace("2025-06-30", "2024-12-31")))
    assert str(report) == "2024"


def test_a_draft_comes_back_with_its_sources_known_and_no_new_error(site, send, plant):
    def state(report):
        draft = reports.draft_of(report)
        unanswered = [question.identity for question in expected_sources.unanswered(draft, Step.PROCESSES)]
        return (
            unanswered,
            [source.likely for source in draft.sources],
            [f.message for f in Readiness(draft).errors if f.code != "step-unfinished"],
        )

    first, second, *rest = expected_sources.questions(reports.draft_of(plant), Step.PROCESSES)
    for question in (first, second):
        source = expected_sources.add_source(question, reports.draft_of(plant))
        Source.objects.filter(pk=source.pk).update(name=f"Shed {source.pk}")
    plant.absent_sources = [question.identity for question in rest]
    plant.save()
    assert state(assert_comes_back_the_same(site, send, plant)) == state(plant)


def test_a_source_written_by_hand_can_be_named_as_one_of_the_manuals(send):
    page = send(HEAD + 'sources = [{ key = "a", name = "Germination 2" }, { key = "b", name = "Yard" }]')
    form = next(form for form in page.forms.values() if "cancel" in form.fields)
    form["source-2"].select(text="Windblown dust and equipment leaks")
    form.submit()
    unanswered = expected_sources.unanswered(reports.draft_of(Report.objects.latest("pk")), Step.PROCESSES)
    assert {"Germination", "Windblown dust and equipment leaks", "Fuel storage"} & {q.source for q in unanswered} == {
        "Fuel storage"
    }
