from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import date

import pytest
from django.db import connection, transaction

from estimation.library.tables import Factor
from factors import editions
from factors.cells import cells_of
from factors.drafts import Workspace
from factors.editions import library_of
from factors.models import Edition
from reporting.reports import quick_check
from reporting.reports.models import Reason, Report
from reporting.reports.readiness import Readiness
from reporting.reports.starting.rollover import roll_forward
from reporting.reports.steps import Step
from tests.config.processes import eventually
from tests.factors.library import change, form_with, publish_draft, remove, submit
from tests.libraries import publish_first_edition
from tests.pages import text_of
from tests.reports import draft_of, made_ready, report_of, report_of_case, submitted, url

KILN = ("factors", "malt-kiln pm10")
EVERY_KIND_OF_CODE = """
unestimated = [{ substance = "zinc", zero = true, reason = "It stays in the product." }]
[[materials]]
key = "Flux"
amount = "100 t"
contents = [{ substance = "zinc", share = "20 %" }, { substance = "not-listed", name = "Diacetyl", share = "30 %" }]
[[sources]]
key = "Plant"
none_of = ["zinc", "lead"]
fuels = [
    { fuel = "butane", amount = "500 t", density = "0.58 kg/L", equipment = "boiler-butane" },
    { fuel = "explosives", amount = "7 t" },
]
activities = [{ process = "pvc-filter", amount = "1234 t" }]
controls = [
    { device = "trap", removal = "50 %", substances = ["co"] },
    { device = "cyclone", removal = "9 %", substances = ["zinc"] },
]
estimates = [
    { substance = "zinc", technique = "total-loss", amount = "55 kg" },
    { substance = "lead", technique = "speciation", of = "zinc", share = "3 %" },
]
[[sources]]
key = "Drain"
to = "off-site-compost"
estimates = [{ substance = "total-nitrogen", technique = "worked-elsewhere", code = 2, amount = "16 t", basis = "Lab" }]
"""


def address(report):
    return f"/reports/{report.pk}/edition/"


def move_form(page):
    return form_with(page, "revision")


def pm10(report):
    return draft_of(report).assessment.substances["pm10"].air_point


def test_a_preparer_is_offered_the_move_sees_the_figures_and_makes_it(site, organisation, user):
    report = report_of_case(organisation, "basic-kiln-layers")
    assert "newer edition" not in site.get(url(report, "tasks"))
    change(*KILN, value="0.1")
    publish_draft()

    page = site.get(url(report, "tasks")).click("See what moving would change")
    assert (
        text_of(page, "#figures") == "Particulate Matter 10.0 um Air, from a stack or vent Now 2,550 kg After 3,000 kg"
    )
    assert "Some rows were corrected." in text_of(page)
    assert pm10(report) == 2550

    form = move_form(page)
    assert "newer edition" not in form.submit("move").follow()
    form.submit("move")  # A double click.
    assert pm10(report) == 3000
    assert report.edits.get().differences == [["Report", "Edition of the library", "Second edition", "Next edition"]]


def test_no_one_else_can_move_it_and_a_submitted_report_stays(site, organisation, user):
    signed, report = (report_of_case(organisation, "basic-kiln-layers") for _ in range(2))
    change(*KILN, value="0.1")
    publish_draft()
    forms = [move_form(site.get(address(each))) for each in (signed, report)]
    submitted(signed, user)
    user.memberships.update(roles=["certifier"])

    forms[0].submit("move")
    forms[1].submit("move", status=403)

    assert pm10(signed) == pm10(report) == 2550
    assert "newer edition" not in site.get(url(report, "tasks"))


def test_it_moves_only_to_what_was_shown(site, organisation):
    report = report_of_case(organisation, "basic-kiln-layers")
    change(*KILN, value="0.1")
    publish_draft()
    form = move_form(site.get(address(report)))
    change(*KILN, value="0.2")
    publish_draft("Third edition")

    page = form.submit("move")

    assert "After 6,000 kg" in text_of(page)
    assert pm10(report) == 2550


@pytest.fixture
def stranded(organisation, edition):
    """A report on a withdrawn edition, which names every kind of row that the current one lacks."""
    change("controls", "trap", name="Trap")
    change("transfer-destinations", "off-site-compost", name="Composting", mandatory="yes", standing="npi")
    second = publish_draft()
    report = made_ready(report_of(organisation, EVERY_KIND_OF_CODE, "chemical-products"))
    editions.withdraw(second, because="It was a trial.", by="An admin")
    for table, code in [
        ("processes", "boiler-butane"),
        ("processes", "pvc-filter"),
        ("fuels", "explosives"),
        ("substances", "zinc"),
    ]:
        remove(table, code)
    change("substances", "diacetyl", name="Diacetyl", categories="1", voc="no", standing="unconfirmed")
    workspace = Workspace()
    factors = [row for row in workspace.cells["factors"] if row["substance"] != "zinc"]
    workspace.save({**workspace.cells, "factors": factors, "likely-sources": [], "compounds": []}, "An admin")
    publish_draft("Third edition")
    return report


def test_every_missing_row_is_shown_first_and_every_page_works_after(site, stranded):
    assert "edition-withdrawn" in [error.code for error in Readiness(draft_of(stranded)).errors]
    page = site.get(address(stranded))
    assert "It was a trial." in text_of(page)
    assert "move" not in move_form(page).fields
    assert "Choose where this goes now" in text_of(move_form(page).submit("preview"))

    page = submit(move_form(page), "preview", **{"destination.off-site-compost": "off-site-landfill"})
    answers = text_of(page, "#answers")
    for lost in [
        "7 t",
        "1234 t",
        "50 %",
        "9 %",
        "55 kg",
        "3 %",
        "It stays in the product.",
        "Butane boiler, oven, kiln or dryer",
    ]:
        assert f"{lost} Removed" in answers
    assert "Composting Off-site landfill" in answers
    assert "Not an NPI substance Diacetyl" in answers
    move_form(page).submit("move")

    draft = draft_of(stranded)
    assert [fuel.data["amount"] for fuel in draft.fuels] == ["500 t"]
    assert (len(draft.activities), len(draft.controls), len(draft.estimates)) == (0, 0, 1)
    assert draft.assessment.substances["total-nitrogen"].transfers == {"off-site-landfill": 16000}
    assert draft.assessment.screening.use.kg["diacetyl"].value == 30000
    assert draft.assessment.inputs.incomplete == []
    assert not Reason.objects.filter(substance="zinc")
    assert not any(map(draft.has_done, [Step.FUEL, Step.PROCESSES, Step.MATERIALS]))
    assert "1234 t" in str(stranded.edits.get().differences)
    pages = [url(stranded, step) for step in Step] + [url(stranded, "source", source.key) for source in draft.sources]
    pages += [url(stranded, "material", material.key) for material in draft.materials]
    pages += [url(stranded, "fuel-row", fuel.key) for fuel in draft.fuels]
    assert {site.get(page).maybe_follow().status_int for page in pages} == {200}


def next_year_of(previous):
    previous.refresh_from_db()
    year = previous.end.year
    report = previous.facility.reports.create(
        edition=Edition.objects.current(), start=date(year, 7, 1), end=date(year + 1, 6, 30)
    )
    roll_forward(previous, report)
    report.refresh_from_db()
    return report


def test_a_new_year_starts_on_the_current_edition_with_its_answers(organisation, edition):
    previous = report_of_case(organisation, "basic-kiln-layers")
    change("factors", "malt-kiln pm10", value="0.115")
    change("substances", "ethanol", aliases="Spirit of wine")
    current = publish_draft()
    editions.withdraw(edition, because="The kiln's factor was misprinted.", by="An admin")

    report = next_year_of(previous)

    draft = draft_of(report)
    assert report.edition == current
    assert [row.process for row in draft.activities] == [row.process for row in draft_of(previous).activities] != []
    assert draft.library.table(Factor)["malt-kiln pm10"].value == "0.115"
    assert draft.rollover.steps_done == [step for step in previous.steps_done if Step(step).definition.carries_over]


def test_a_new_year_asks_again_what_the_current_edition_lacks(site, stranded):
    report = next_year_of(stranded)

    assert report.edition == Edition.objects.current()
    assert Step.FUEL not in draft_of(report).rollover.steps_done
    assert "The library no longer has “" in text_of(site.get(report.get_absolute_url()))
    assert {site.get(url(report, page)).maybe_follow().status_int for page in ["new-year", *Step]} == {200}


def test_a_report_on_the_first_edition_is_told_what_it_lacks_and_comes_back_from_moving(site, organisation, edition):
    first = publish_first_edition()
    report = report_of_case(organisation, "basic-electricity-trips-2b")
    assert "Ask your library admin to publish" in text_of(site.get(report.get_absolute_url()))
    assert "pah" not in draft_of(report).assessment.screening.results

    workspace = Workspace()
    workspace.save(cells_of(edition), "An upgrade")
    publish_draft()

    assert "PAH, dioxins and metals" in text_of(site.get(report.get_absolute_url()))
    page = site.get(address(report), {"next": url(report, Step.FUEL)})
    assert move_form(page).submit("move").location == url(report, Step.FUEL)
    assert draft_of(report).report.edition != first
    assert draft_of(report).assessment.substances["pah"].air_point > 0


def test_a_replacement_keeps_the_row_and_is_shown_before_it_is_made(site, organisation):
    activity = '[[sources]]\nkey = "Dryer"\nactivities = [{ process = "pvc-filter", amount = "1000 t" }]'
    report = report_of(organisation, activity, "chemical-products")
    remove("processes", "pvc-filter")
    publish_draft()

    page = submit(move_form(site.get(address(report))), "move", **{"process.pvc-filter": "pvc"})
    assert "Nothing has moved yet" in text_of(page)
    move_form(page).submit("move")

    assert [(row.process, row.answers) for row in draft_of(report).activities] == [("pvc", {"amount": "1000 t"})]


def test_an_answer_to_the_quick_check_lapses_with_its_limit(site, report, edition):
    report.quick_check = {t.identity: "under" for t in quick_check.thresholds(library_of(edition.pk))}
    report.quick_check[quick_check.BURNS_FUEL] = False
    report.energy = {"peak_fuel_rate": "<1 t/h", "electricity": "<60000 MWh", "max_power": "<20 MW"}
    report.steps_done = [Step.FACILITY, Step.QUICK_CHECK]
    report.save()
    assert draft_of(report).is_cleared_by_quick_check
    change("thresholds", "3 total-nitrogen", limit="5 t")
    publish_draft()

    page = site.get(address(report))
    assert "Your answer to “Did 15 t or more of Total Nitrogen" in text_of(page, "#consequences")
    move_form(page).submit("move")

    draft = draft_of(report)
    assert report.quick_check.keys() - draft.report.quick_check.keys() == {"3 total-nitrogen"}
    assert not draft.is_cleared_by_quick_check
    assert draft.library.threshold("3", "total-nitrogen").limit.value == 5


@pytest.mark.django_db(transaction=True)
def test_a_second_click_that_waits_for_the_first_finds_the_report_moved(organisation, edition, user_client):
    def click():
        with closing(connection):
            return user_client.post(address(report), {"move": "1"}).status_code

    def is_waiting():
        with connection.cursor() as cursor:
            cursor.execute("SELECT FROM pg_locks WHERE NOT granted")
            return cursor.rowcount

    report = report_of(organisation, "")
    change(*KILN, value="0.09")
    second = publish_draft()
    with ThreadPoolExecutor(1) as thread:
        with transaction.atomic():
            Report.objects.locking(report.pk).get()
            Report.objects.update(edition=second)
            answer = thread.submit(click)
            eventually(is_waiting)
        assert answer.result() == 302
