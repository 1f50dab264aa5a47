import hashlib
import json
from datetime import datetime
from decimal import Decimal

import pytest
from pydantic import ValidationError

from estimation.assessment import assess
from estimation.inputs.validation import read_inputs
from estimation.library import Library
from estimation.results.outcome import outcome_of
from reporting.documents.record import Record, digest_of
from tests import worked_cases


def recalculated(record, *, draft=False):
    library = Library(record.library, record.edition)
    return outcome_of(assess(read_inputs(record.inputs, library, draft=draft), library))


@pytest.mark.parametrize("case", worked_cases.ASSESSED + worked_cases.names("plant"))
def test_stored_record_holds_enough_to_work_its_outcome_out_again(make_record, case):
    record = make_record(case)
    stored = Record.model_validate_json(record.canonical())
    assert stored == record
    assert stored.canonical() == record.canonical()
    assert stored.totals == record.totals == list(record.outcome.substances.values())
    assert recalculated(stored) == record.outcome


def test_unfinished_rows_keep_their_library_rows(make_record):
    def change(data):
        data["sources"][0]["activities"] = [{"process": "coffee-cooler-cyclone"}, {"process": "no-such", "amount": 1.5}]

    record = Record.read(make_record("site-malt", change, draft_rows=True).canonical())
    assert [finding.code for finding in record.errors] == ["incomplete", "incomplete"]
    assert recalculated(record, draft=True) == record.outcome


def test_only_the_factors_of_named_processes_are_kept(make_record):
    record = make_record("basic-malt-below-thresholds")
    assert record.edition == "Second edition"
    assert {row["process"] for row in record.library["factors"]} == {"malt-germination"}


def test_text_is_sorted_compact_and_exact(make_record):
    record = make_record("site-confectionery")
    text = record.canonical()
    data = json.loads(text, parse_float=pytest.fail)
    assert text == json.dumps(data, sort_keys=True, separators=(",", ":"), ensure_ascii=False)
    assert data["outcome"]["substances"]["co"]["air_point"] == "836.59"
    assert data["outcome"]["substances"]["pm10"]["air_fugitive"] == "0"
    assert data["outcome"]["use"]["nitric-acid"] == "12000"
    assert Decimal(data["outcome"]["fuel_burnt_t"]) == record.outcome.fuel_burnt_t
    assert record.digest == digest_of(text) == hashlib.sha256(text.encode()).hexdigest()


def test_order_of_typed_fields_does_not_change_the_hash(make_record):
    def reverse(data):
        data["energy"] = dict(reversed(data["energy"].items()))

    assert make_record("site-coffee", reverse).digest == make_record("site-coffee").digest


def test_record_read_from_text_keeps_that_texts_hash(make_record):
    text = json.dumps(json.loads(make_record("site-coffee").canonical()) | {"added_later": []}, indent=1)
    record = Record.read(text)
    assert (record.canonical(), record.digest) == (text, digest_of(text))
    assert record.model_copy(update={"version": 2}).digest != record.digest


def test_unknown_format_is_refused(make_record):
    with pytest.raises(ValidationError, match="format"):
        Record.read(json.dumps(json.loads(make_record("site-coffee").canonical()) | {"format": 2}))


def test_record_is_dated_where_the_facility_is(make_record):
    assert '"made_at":"2026-08-14T09:00:00+09:30"' in make_record("site-malt").canonical()
    with pytest.raises(ValueError, match="time zone"):
        make_record("site-malt", made_at=datetime.fromisoformat("2026-08-14T09:00"))


def test_declaration_ends_a_draft(make_record):
    assert make_record("site-malt").is_draft
    assert not make_record("site-malt", signed=True).is_draft


@pytest.mark.parametrize(
    ("case", "below"),
    [("basic-malt-below-thresholds", True), ("basic-screening-incomplete", False), ("basic-exactly-400-t", False)],
)
def test_below_thresholds_only_if_every_category_is_known_to_be_under(make_record, case, below):
    assert make_record(case).is_below_thresholds is below


def test_only_explanations_of_raised_warnings_are_kept(make_record):
    (warning,) = make_record("site-confectionery").unexplained
    record = make_record("site-confectionery", explanations={warning.key: " No figures. ", "lapsed": "Old text"})
    assert record.explanations == {warning.key: "No figures."}
    assert (record.warnings, record.unexplained) == ([(warning, "No figures.")], [])
    assert make_record("site-confectionery", explanations={warning.key: " "}).unexplained == [warning]
