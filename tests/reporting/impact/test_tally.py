from decimal import Decimal

import pytest

from reporting.impact.reported import Reported
from reporting.impact.tally import ImpactTally


def line_for(*facilities):
    tally = ImpactTally()
    for amounts in facilities:
        before, after = (Reported({"nox": {"air_point": Decimal(kg)}}, {}, set()) for kg in amounts)
        tally.add(before, after)
    (line,) = tally.outcome({"nox": "NOx"})["substances"]
    return line


def test_a_total_of_many_is_shown_to_two_digits():
    line = line_for((1111, 1000), (1222, 1100), (1333, 1200), (5000, 5000), (4000, 4000))

    assert (line["reports"], line["total"], line["change"], line["share"]) == (3, "13,000", "−370", "Down 2.9%")


@pytest.mark.parametrize(
    ("facilities", "band"),
    [
        ([(1000, 1200)], "Up 10% to 50%"),
        ([(1000, 5000), (1000, 5000)], "Up 2 to 10 times"),
        ([(0, 700), (0, 800)], "Up from nothing"),
        ([(9000, 9), (9000, 9), *[(10, 1)] * 20], "Down 50% to 100%"),
        ([(1000, 1050), *[(1000, 1000)] * 20], "Up under 1%"),
        ([(1000, 10**9), *[(1000, 1001)] * 20], "Up over 10 times"),
    ],
    ids=["one", "two", "new at two", "two dwarf the rest", "one changes", "one is made to stand out"],
)
def test_no_kilograms_are_kept_where_one_or_two_facilities_could_be_read_from_them(facilities, band):
    line = line_for(*facilities)

    assert (line["is_withheld"], line["share"]) == (True, band)
    assert line.keys() == {"name", "is_transfer", "reports", "is_withheld", "share"}


def test_a_substance_that_waits_for_an_answer_is_not_counted_as_zero():
    known = Reported({"nox": {"air_point": Decimal(900)}}, {}, set())
    waiting = Reported({"nox": {}}, {}, set(), withheld=frozenset(["nox"]))
    tally = ImpactTally()
    tally.add(known, waiting)

    outcome = tally.outcome({"nox": "NOx"})
    assert (outcome["substances"], outcome["waiting"], outcome["changed"]) == ([], 1, 1)
    assert waiting.amount("nox", "air_point") == "Waiting for an answer"


def test_a_total_is_partial_if_any_report_in_any_batch_lacks_some_of_its_figure():
    lacking = Reported({"nox": {"air_point": Decimal(5)}}, {}, set(), gaps=frozenset(["nox"]))
    tally, batch = ImpactTally(), ImpactTally()
    for _ in range(4):
        tally.add(*(Reported({"nox": {"air_point": Decimal(kg)}}, {}, set()) for kg in (10, 20)))
    batch.add(lacking, lacking)
    assert not tally.outcome({"nox": "NOx"})["substances"][0]["is_partial"]
    tally.merge(ImpactTally.model_validate_json(batch.model_dump_json()))
    assert tally.outcome({"nox": "NOx"})["substances"][0]["is_partial"]
    assert lacking.written("nox", "air_point") == "5 kg (partial)"
