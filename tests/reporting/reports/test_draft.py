from dataclasses import replace

import pytest

from estimation.assessment import assess
from estimation.readers.report_file import read_report
from estimation.results.outcome import outcome_of
from factors.shipped import shipped_library
from reporting.reports.draft import Draft
from reporting.reports.models import Fuel
from tests import reports, worked_cases

pytestmark = pytest.mark.usefixtures("edition")


def figures(assessment):
    """All of the result, and the working, but for the keys of rows."""
    outcome = outcome_of(assessment)
    return {
        **outcome.model_dump(include={"fuel_burnt_t", "categories", "use", "substances", "transfers"}),
        "thresholds": [replace(m, waits_for=bool(m.waits_for)) for each in outcome.thresholds for m in each.measures],
        "findings": [(finding.code, finding.message) for finding in outcome.findings],
        "working": [step.in_numbers for each in outcome.accounts for part in each.contributions for step in part.steps],
    }


def test_every_case_gives_the_same_result_from_the_database_as_from_its_file(organisation, subtests):
    library = shipped_library()
    for name in worked_cases.ASSESSED:
        with subtests.test(name):
            from_file = assess(read_report(worked_cases.path(name), library), library)
            assert figures(reports.draft_of(reports.report_of_case(organisation, name)).assessment) == figures(
                from_file
            )


def test_a_fuel_with_no_source_yet_counts_towards_the_thresholds(report):
    Fuel.objects.create(report=report, fuel="diesel", answers={"amount": "400 t"})
    assert Draft(report).assessment.screening.tripped == ["2a"]


def test_an_unfinished_row_is_left_out_and_the_rest_is_assessed(report):
    Fuel.objects.create(report=report, fuel="diesel", answers={"amount": "30 t"})
    blank = Fuel.objects.create(report=report, fuel="lpg")
    draft = Draft(report)
    assert draft.assessment.screening.fuel_burnt.value == 30
    assert "A blank is not zero" in draft.unfinished(blank).message
