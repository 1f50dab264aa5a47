from datetime import date

import pytest
from django.utils import timezone
from procrastinate.contrib.django.models import ProcrastinateJob

from factors.models import Edition
from reporting.facilities.models import Facility
from reporting.inventory.models import Load
from reporting.overview import summaries, tasks
from reporting.overview.models import DraftSummary
from reporting.overview.stamps import stamps_of
from reporting.reports.models import Explanation, Fuel, Report, Source
from reporting.reports.readiness import Readiness
from tests import reports
from tests.pages import save, text_of


@pytest.fixture
def kiln(organisation, edition):
    return reports.made_ready(reports.report_of_case(organisation, "basic-kiln-layers"))


def summary_of(report, most=1):
    return summaries.of_drafts([report.pk], most).get(report.pk)


def test_the_home_page_follows_a_step_that_is_saved(site, report):
    before = len(Readiness(reports.draft_of(report)).blockers)
    assert f"Next step: Facility · {before} open findings" in text_of(site.get("/"))
    save(site.get(reports.url(report, "facility")))
    assert f"Next step: Quick check · {before - 1} open findings" in text_of(site.get("/"))


def test_only_a_warning_with_no_explanation_is_open(kiln, set_today):
    set_today(kiln.end)
    reports.made_ready(kiln)
    assert (summary_of(kiln).step, summary_of(kiln).errors, summary_of(kiln).warnings) == ("declare", 0, 0)
    Explanation.objects.filter(finding__startswith="period-not-ended").delete()
    assert (summary_of(kiln).step, summary_of(kiln).warnings) == ("check", 1)


def test_the_end_of_the_period_clears_its_warning(report, set_today):
    set_today(report.end)
    assert summary_of(report).warnings == 1
    set_today(date(2025, 7, 1))
    assert summary_of(report).warnings == 0


CHANGES = {
    "a step marked done": lambda report: Report.objects.filter(pk=report.pk).update(steps_done=["fuel"]),
    "a row changed": lambda report: Source.objects.update(has_chosen_processes=False),
    "a row added": lambda report: Fuel.objects.bulk_create([Fuel(report=report, fuel="lpg")]),
    "a row removed": lambda report: Fuel.objects.all().delete(),
    "a comment": lambda report: report.comments.create(version=0),
    "the facility": lambda report: Facility.objects.update(postcode=""),
    "an earlier year": lambda report: report.facility.reports.create(
        edition=report.edition, start=date(2020, 7, 1), end=date(2021, 6, 30)
    ),
    "earlier totals": lambda report: report.facility.earlier_totals.create(year=2019, substance="co"),
    "the inventory": lambda report: Load.objects.create(state=Load.State.LOADED),
    "the edition": lambda report: Edition.objects.update(withdrawn_at=timezone.now()),
}


def test_a_stamp_changes_with_whatever_findings_rest_on_however_it_is_written(kiln):
    for name, change in CHANGES.items():
        before = stamps_of(Report.objects.all())[kiln.pk]
        change(kiln)
        assert stamps_of(Report.objects.all())[kiln.pk] != before, name


def test_a_summary_outlasts_work_on_another_facility(kiln, organisation):
    summary_of(kiln)
    reports.new_report(organisation).mark_done("fuel")
    assert summary_of(kiln, most=0)


def test_an_edit_that_lands_while_a_summary_is_worked_out_is_not_missed(report, monkeypatch):
    def overtaken(draft):
        Report.objects.update(steps_done=["facility"])
        return Readiness(draft)

    with monkeypatch.context() as patch:
        patch.setattr(summaries, "Readiness", overtaken)
        assert summary_of(report).step == "facility"
    assert summary_of(report).step == "quick-check"


def test_a_short_list_assesses_one_draft_and_never_shows_a_stale_summary(site, report, organisation):
    reports.new_report(organisation)
    tasks.refresh_summaries(timestamp=0)
    Report.objects.update(steps_done=["facility"])
    text = text_of(site.get("/"))
    assert [text.count(words) for words in ("Quick check", "Being checked", "step: Facility")] == [1, 1, 0]
    assert text_of(site.get("/")).count("Quick check") == 2


@pytest.mark.parametrize("address", ["/", "/totals/"])
def test_a_long_list_assesses_nothing_and_asks_the_worker_once(site, add_site, address):
    for number in range(4):
        add_site(f"Site {number}", {2024: "draft"})
    for _ in range(2):
        assert site.get(address).html.select("#results[hx-get]")
    assert not DraftSummary.objects.exists()
    tasks.renew_summaries(**ProcrastinateJob.objects.get(task_name=tasks.renew_summaries.name).args)
    assert not site.get(address).html.select("#results[hx-get]")


def test_a_draft_that_cannot_be_assessed_spoils_only_its_own_line(site, kiln, add_site, monkeypatch, caplog):
    add_site("Sound", {2024: "draft"})
    monkeypatch.setattr(summaries, "Readiness", lambda draft: 1 / 0 if draft.report == kiln else Readiness(draft))
    site.get("/")
    for _ in range(2):
        text = text_of(site.get("/"))
        assert (text.count("Could not be checked"), text.count("Next step: Facility")) == (1, 1)
    assert caplog.messages == [f"Report {kiln.pk} could not be assessed."]


def test_the_worker_leaves_a_page_nothing_to_work_out(kiln, report, user):
    reports.submitted(kiln, user)
    tasks.refresh_summaries(timestamp=0)
    assert summary_of(report, most=0)
    assert DraftSummary.objects.count() == 1


def test_a_summary_goes_with_its_report(report):
    summary_of(report)
    report.delete()
    assert not DraftSummary.objects.exists()
