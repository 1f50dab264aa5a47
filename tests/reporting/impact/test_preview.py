import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from procrastinate.contrib.django.models import ProcrastinateJob

from factors import editions
from factors.drafts import Workspace
from factors.models import Edition, Factor
from reporting.impact import comparing, tasks
from reporting.impact.latest import inputs_of
from reporting.impact.models import Preview
from reporting.reports.models import Fuel, Reason, Source
from reporting.reports.starting.rollover import roll_forward
from tests.factors.library import change, form_with, publish_draft, remove, submit
from tests.pages import text_of
from tests.reports import draft_of, report_of, report_of_case, submitted

BOILER = ("factors", "boiler-gas nox")
PAGE = "/admin/preview/"


@pytest.fixture
def editor(django_app, library_admin, edition):
    django_app.set_user(library_admin)
    return django_app


def burning(organisation, gigajoules):
    """20,560 GJ is 400 t, and each GJ gives 0.04215 kg of NOx."""
    fuel = f'{{ fuel = "natural-gas", amount = "{gigajoules} GJ", equipment = "boiler-gas" }}'
    return report_of(organisation, f'[[sources]]\nkey = "Secret boiler"\nfuels = [{fuel}]')


def previewed():
    tasks.start_preview()
    tasks.run_preview(Preview.objects.latest("pk").pk)
    return Preview.objects.latest("pk").outcome


def test_reports_read_in_a_batch_are_their_drafts(organisation, edition):
    reports = [report_of_case(organisation, name) for name in ("site-chemical", "site-malt")]
    Fuel.objects.create(report=reports[0], fuel="lpg", answers={"amount": "9 kL"})
    Reason.objects.create(report=reports[0], substance="zinc", zero=True, reason="None is used.")

    with CaptureQueriesContext(connection) as queries:
        read = dict(inputs_of([report.pk for report in reports]))

    assert read == {report: draft_of(report).data for report in reports}
    assert len(queries) == 8


def test_the_preview_adds_up_each_facilitys_latest_report_and_names_none(editor, organisation, user, monkeypatch):
    monkeypatch.setattr(tasks, "BATCH", 2)
    reports = [burning(organisation, gigajoules) for gigajoules in (30000, 31000, 39000, 1000)]
    submitted(reports[0], user)
    reports[1].facility.reports.create(edition=reports[1].edition, start=date(2020, 7, 1), end=date(2021, 6, 30))
    change(*BOILER, value="0.05")

    outcome = previewed()

    page = editor.get(PAGE)
    assert "3 of 4 reports would change 0 facilities would cross" in text_of(page)
    assert text_of(page, "#totals tbody") == "Oxides of Nitrogen, emitted Changes in 3 reports 4,200 +780 Up 19%"
    assert not any(secret in page.text + str(outcome) for secret in ("Test Works", "Secret", "1,264", "1264"))
    editor.get(reports[0].get_absolute_url(), status=404)


def test_a_blank_or_unfinished_next_year_does_not_hide_the_year_before(organisation, edition):
    blank, rolled = burning(organisation, 30000), burning(organisation, 30000)
    years = [{"start": date(year, 7, 1), "end": date(year + 1, 6, 30)} for year in (2027, 2028)]
    for year in years:
        blank.facility.reports.create(edition=edition, **year)
    roll_forward(rolled, rolled.facility.reports.create(edition=edition, **years[0]))
    change(*BOILER, value="0.05")

    outcome = previewed()

    assert [outcome[count] for count in ("assessed", "changed", "unfinished")] == [2, 2, 0]


def test_two_workers_share_the_batches_and_count_each_once(transactional_db, organisation, monkeypatch):
    for gigajoules in (30000, 31000, 39000, 40000):
        burning(organisation, gigajoules)
    change(*BOILER, value="0.05")
    alone = previewed()
    ProcrastinateJob.objects.all()._raw_delete("default")
    together, taken = threading.Barrier(2), []

    def in_step(batch, *libraries):
        taken.extend(batch)
        together.wait(timeout=30)
        return comparing.compare(batch, *libraries)

    def work(pk):
        with closing(connection):
            tasks.run_preview(pk)

    monkeypatch.setattr(tasks, "BATCH", 2)
    monkeypatch.setattr(tasks, "compare", in_step)
    tasks.start_preview()
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(work, [Preview.objects.get().pk] * 2))

    preview = Preview.objects.get()
    assert (preview.outcome, preview.tally, preview.done, len(set(taken))) == (alone, None, 4, 4)
    assert ProcrastinateJob.objects.count() > 1  # The first to start asked for help.


def test_a_preview_that_was_cut_off_goes_on_from_where_it_was(organisation, edition, monkeypatch):
    for _ in range(3):
        burning(organisation, 30000)
    change(*BOILER, value="0.05")
    monkeypatch.setattr(tasks, "BATCH", 1)
    with monkeypatch.context() as failing:
        failing.setattr(tasks, "compare", lambda *given, once=[comparing.compare]: once.pop()(*given))
        with pytest.raises(IndexError):
            previewed()
    assert Preview.objects.get().done == 1

    tasks.run_preview(Preview.objects.get().pk)

    assert Preview.objects.get().outcome["changed"] == 3


def test_it_counts_crossings_lost_rows_and_reports_that_cannot_be_assessed(organisation, edition):
    *_, broken = [burning(organisation, gigajoules) for gigajoules in (30000, 60000, 110000, 5)]
    Source.objects.filter(report=broken).update(answers={"colour": "red"})
    change("thresholds", "2a fuel_burnt", limit="1000 t")
    change("thresholds", "2b fuel_burnt", limit="1100 t")
    change("thresholds", "2a peak_fuel_rate", limit="0.5 t/h")
    remove("processes", "boiler-gas")

    outcome = previewed()

    assert [outcome[count] for count in ("assessed", "crossing", "losing_rows", "unassessed")] == [3, 2, 3, 1]
    moves = {
        each["code"]: [each.get(move, 0) for move in ("over", "under", "unknown")] for each in outcome["categories"]
    }
    assert moves == {"1a": [0, 0, 1], "2a": [0, 1, 1], "2b": [1, 0, 0]}


def test_a_report_on_an_older_edition_counts_only_the_drafts_changes(organisation, edition):
    burning(organisation, 30000)
    remove("processes", "boiler-gas")
    publish_draft()
    change("factors", "malt-kiln pm10", value="0.09")

    outcome = previewed()

    assert [outcome[count] for count in ("assessed", "changed", "losing_rows")] == [1, 0, 0]


def test_progress_is_shown_and_a_replaced_preview_stops(editor, organisation, monkeypatch):
    for _ in range(3):
        burning(organisation, 30000)
    change(*BOILER, value="0.05")
    page = form_with(editor.get(PAGE), "start").submit("start").follow()
    assert "Waiting to start" in text_of(page)
    first, seen = Preview.objects.get(), []

    def watched(pks):
        seen.append(text_of(editor.get(f"{PAGE}{first.pk}/"), "label"))
        if len(seen) == 2:
            tasks.start_preview()
        return inputs_of(pks)

    monkeypatch.setattr(tasks, "BATCH", 1)
    monkeypatch.setattr(comparing, "inputs_of", watched)
    tasks.run_preview(first.pk)

    assert seen == ["Assessed 0 of 3 reports", "Assessed 1 of 3 reports"]
    assert editor.get(f"{PAGE}{first.pk}/").headers["HX-Refresh"] == "true"


def test_a_failed_preview_says_so_and_cannot_be_published(editor, monkeypatch):
    change(*BOILER, value="0.05")
    monkeypatch.setattr(tasks, "batches_of_facilities", lambda size: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        previewed()
    tasks.fail_preview(Preview.objects.get().pk)

    page = editor.get(PAGE)
    assert "stopped with an error" in text_of(page)
    said = {"preview": Preview.objects.get().pk, "name": "Next", "note": "Why."}
    editor.post(PAGE, said | {"csrfmiddlewaretoken": page.forms[0]["csrfmiddlewaretoken"].value})
    assert Edition.objects.draft()


def test_publishing_takes_a_note_and_a_name_of_its_own(editor):
    change(*BOILER, value="0.05")
    previewed()

    page = submit(form_with(editor.get(PAGE), "note"), None)
    assert "What changed, and why: This field is required." in text_of(page)
    page = submit(form_with(page, "note"), None, note="NOx was misprinted.", name="second edition")
    assert "already called" in text_of(page)
    submit(form_with(page, "note"), None, name="2026 edition")

    current = Edition.objects.current()
    assert (current.name, current.note, current.published_by) == (
        "2026 edition",
        "NOx was misprinted.",
        "Library admin",
    )


@pytest.mark.parametrize("meanwhile", ["edited", "edited in SQL", "edited and previewed", "withdrawn"])
def test_only_what_was_previewed_is_published_and_the_note_is_kept(editor, meanwhile):
    change("fuels", "tallow", name="Tallow")
    second = publish_draft()
    change(*BOILER, value="0.05")
    previewed()
    form = form_with(editor.get(PAGE), "note")
    if meanwhile == "withdrawn":
        editions.withdraw(second, because="A mistake.", by="An admin")
    elif meanwhile == "edited in SQL":
        Factor.objects.filter(edition=Workspace().draft, position=1).update(value="0.02")
    else:
        change(*BOILER, value="0.06")
    if meanwhile == "edited and previewed":
        previewed()

    page = submit(form, None, note="A long note.")

    assert "othing was published" in text_of(page)
    assert ("still has that edition’s changes" in text_of(page)) == (meanwhile == "withdrawn")
    previewed()
    assert form_with(editor.get(PAGE), "note")["note"].value == "A long note."
