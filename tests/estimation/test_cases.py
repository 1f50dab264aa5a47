import pytest

from estimation.assessment import assess
from estimation.core.problems import Refusal
from estimation.readers.report_file import read_report
from estimation.results.outcome import Outcome, outcome_of
from factors.shipped import shipped_library
from tests import worked_cases
from tests.libraries import first_edition


def outcome(name, library=None):
    library = library or first_edition()
    return outcome_of(assess(read_report(worked_cases.path(name), library), library))


@pytest.mark.parametrize("name", worked_cases.ASSESSED + worked_cases.WITH_FILES)
def test_case_gives_its_expected_result(name):
    worked_cases.assert_agrees(outcome(name), worked_cases.expected(name))


@pytest.mark.parametrize("name", worked_cases.PARTIAL)
def test_case_gives_its_figures_or_a_fair_question(name):
    worked_cases.assert_partly_agrees(outcome(name, shipped_library()), worked_cases.expected(name))


@pytest.mark.parametrize("name", worked_cases.REFUSED)
def test_case_is_refused_naming_its_fault(name):
    with pytest.raises(Refusal, match=worked_cases.expected(name)["refused_naming"]):
        outcome(name)


@pytest.mark.parametrize("name", worked_cases.names("site"))
def test_outcome_is_the_same_after_being_stored_as_json(name):
    stored = outcome(name).model_dump_json()
    assert Outcome.model_validate_json(stored).model_dump_json() == stored
