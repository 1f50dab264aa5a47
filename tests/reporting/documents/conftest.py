from datetime import UTC, datetime

import pytest

from estimation.assessment import assess
from estimation.inputs.validation import read_inputs
from estimation.readers.report_file import parse
from factors.shipped import shipped_library
from reporting.documents.record import Declaration, Record, record_of
from tests import worked_cases
from tests.reporting.documents.printed import Printed

MADE_AT = datetime(2026, 8, 13, 23, 30, tzinfo=UTC)
DECLARATION = Declaration("Facility certifier", "Plant manager", "certifier@example.com", "This report is complete.")


@pytest.fixture(scope="session")
def make_record():
    """The record of a worked case, after `change` has edited its data. A signed one has its warnings explained."""

    def make(case, change=None, *, signed=False, draft_rows=False, **options):
        data = parse(worked_cases.path(case).read_text())
        if change:
            change(data)
        assessment = assess(read_inputs(data, shipped_library(), draft=draft_rows), shipped_library())
        if signed:
            explanations = {finding.key: "The supplier has no figures." for finding in assessment.findings}
            options = {"declaration": DECLARATION, "explanations": explanations} | options
        return record_of(assessment, **{"made_at": MADE_AT} | options)

    return make


@pytest.fixture(scope="session")
def signed(make_record):
    """The one full report that is drawn for all the tests."""
    said = {"statements": [("Did you have a spill?", "No")], "confidentiality_claim": "Our recipe is a trade secret."}
    record = make_record("site-confectionery", signed=True, version=2, **said)
    return Printed(Record.read(record.canonical()))
