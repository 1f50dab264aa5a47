"""What is withheld, unknown or not estimated is said in every document, and is never shown as a figure."""

import re
from html import unescape

import pytest

from estimation.assessment import assess
from estimation.inputs.validation import read_inputs
from reporting.documents import pdf, terminal, workbook
from reporting.documents.verification import verify
from reporting.exports import values
from reporting.submissions.attention import MEDIUM, concerns
from tests.reporting.documents.test_national import emissions
from tests.reporting.documents.test_workbook import rows, table

REASON = "No factor fits this burner."


def in_print(record):
    return " ".join(unescape(re.sub("<[^>]+>", " ", pdf.html(record))).split())


def in_terminal(record):
    library = record.stored_library()
    return " ".join(terminal.table(assess(read_inputs(record.inputs, library), library)).split())


@pytest.fixture(scope="module")
def asking(make_record):
    """A second estimate of the boiler's stack may be more of it, or the same gas again."""

    def change(data):
        estimate = {"substance": "co", "technique": "total-loss", "amount": "5 t", "to": "air_point"}
        test = {"substance": "co", "technique": "stack-test", "hours": "8000 h", "runs": [{"rate": "1 kg/h"}]}
        data["sources"][0]["estimates"] = [estimate | {"key": "lost"}, test | {"key": "test"}]

    return make_record("site-confectionery", change)


def test_a_withheld_total_waits_for_its_answer(asking):
    assert "Carbon monoxide 2a Waiting for an answer" in in_print(asking)
    assert "so with no figure yet: Carbon monoxide." in in_print(asking)
    assert re.search(r"Carbon monoxide \? \? \? \? [\d, ]*waiting for an answer", in_terminal(asking))
    content = workbook.render(asking)
    assert ["Carbon monoxide", "Waiting for an answer"] in [line[:2] for line in table(content, "Emissions")]
    assert ["Steam boiler", "Waiting for an answer"] in [line[:2] for line in rows(content, "Ledger")]
    assert "Carbon monoxide" not in emissions(asking)
    assert verify(pdf.render(asking)).faults == []


def test_a_question_is_printed_with_what_each_answer_gives(asking):
    question = next(error for error in asking.errors if error.question)
    given = [answer for answer in question.answers if answer.gives]
    assert len(given) > 1
    for text in (in_print(asking), in_terminal(asking), str(rows(workbook.render(asking), "Notes"))):
        assert question.question in text
        assert all(f"{answer.label}: gives {answer.gives}." in text for answer in given)
    assert re.search(r"In sources\[[\w-]+\]\.estimates\[\w+\]: \w+ = ", in_terminal(asking))


def test_a_withheld_measure_is_never_under(make_record):
    def change(data):
        data["sources"] = [{"key": "dryer", "fuels": [{"fuel": "lpg", "amount": "1000 m3"}]}]

    record = make_record("basic-malt-below-thresholds", change)
    for text in ("Category 2a cannot be decided", "All fuel and waste burnt Partial Waiting for an answer"):
        assert text in in_print(record)
    assert "under every threshold" not in in_print(record)
    assert re.search("2a not known Fuel and waste burnt Waiting for an answer 400 t Not known", in_terminal(record))
    measures = [line[:2] + line[4:6] for line in table(workbook.render(record), "Thresholds")]
    assert ["Fuel and waste burnt", "Waiting for an answer", "Not known", "2a"] in measures


def test_what_is_emitted_but_not_estimated_makes_the_total_partial(make_record):
    def change(data):
        data["sources"].append(
            {"key": "flare", "name": "Flare", "not_estimated": [{"substance": "co", "reason": REASON}]}
        )

    record = make_record("site-confectionery", change, signed=True)
    said = f"Flare emits it, but it is not estimated: {REASON}"
    assert "Carbon monoxide Partial 2a" in in_print(record)
    assert f"Flare Carbon monoxide {REASON}" in in_print(record)
    assert REASON not in pdf.html(record, public=True)
    assert said in in_terminal(record)
    assert said in str(rows(workbook.render(record), "Notes"))
    (group,) = [group for group in values.sections(record)["Emissions"] if group.title == "Carbon monoxide"]
    assert group.note == f"Partial: it has no figure from Flare. {said}"
    assert emissions(record)["Carbon monoxide"]["partial"] == "Y"
    assert (MEDIUM, "A source emits Carbon monoxide, but it is not estimated") in concerns(record)


def test_the_pdf_has_a_sources_ledger(make_record):
    text = in_print(make_record("site-tobacco"))
    assert re.search(r"Captured [\d,]+ kg \[\d+\]: Activated carbon", text)
    assert "In kg: 30,600 formed − 23,544 transferred = 7,056 emitted" in text
