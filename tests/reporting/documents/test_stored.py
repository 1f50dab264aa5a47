"""Submissions that this product has made. Every later version must open them, so never replace one: add another."""

from pathlib import Path

import pytest

from reporting.documents import changes, pdf
from reporting.documents.verification import verify

STORED = sorted(Path(__file__).with_name("stored").glob("*.pdf"))


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_a_stored_submission_verifies_and_can_be_shown_and_compared(path):
    verdict = verify(path.read_bytes())
    assert verdict.faults == []
    assert verdict.record.digest in pdf.html(verdict.record)
    assert changes.sheet_of_record(verdict.record)["facility", "name"].text == verdict.record.facility.name
