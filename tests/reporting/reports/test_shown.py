from datetime import UTC, datetime

from reporting.documents.record import record_of
from reporting.reports.draft import Draft
from reporting.reports.models import Fuel, Report
from reporting.reports.shown import ShownDraft
from reporting.reports.steps import Step
from tests import reports

KILN = """
[[sources]]
key = "kiln"
fuels = [{ fuel = "natural-gas", amount = "30000 GJ", equipment = "boiler-gas" }]
activities = [{ process = "malt-kiln", amount = "3000 t" }]
"""


def text_of(draft):
    return record_of(draft.assessment, made_at=datetime(2026, 1, 1, tzinfo=UTC)).canonical()


def test_an_assessment_is_shared_only_while_every_answer_is_the_same(organisation, edition):
    report = reports.report_of(organisation, KILN)
    first = ShownDraft(report).assessment
    assert ShownDraft(report).assessment is first
    assert Draft(report).assessment is not first

    Fuel.objects.filter(report=report).update(answers={"amount": "60000 GJ"})

    assert ShownDraft(report).assessment.substances["nox"].air_point > first.substances["nox"].air_point
    second = ShownDraft(report).assessment
    report.quick_check = {"burns_fuel": True}
    assert ShownDraft(report).assessment is not second


def test_no_page_and_no_edit_of_a_row_alters_what_is_shared(user_client, organisation, edition):
    report = Report.objects.get(pk=reports.report_of(organisation, KILN).pk)
    shown = ShownDraft(report)
    before = text_of(shown)

    for name in ("tasks", *Step.values):
        assert user_client.get(reports.url(report, name), follow=True).status_code == 200
    report.energy["electricity"] = "1 MWh"
    report.refresh_from_db()

    assert ShownDraft(report).assessment is shown.assessment
    assert text_of(shown) == before == text_of(Draft(report))


def test_derived_work_is_done_again_for_anything_else_that_it_is_given(organisation, edition):
    report, one, other = reports.report_of(organisation, KILN), object(), object()
    first = ShownDraft(report).derive("work", list, one)

    assert ShownDraft(report).derive("work", list, one) is first
    assert ShownDraft(report).derive("work", list, other) is not first
