"""The period is 1 July 2025 to 30 June 2026."""

from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from estimation.core.problems import Refusal
from estimation.results.outcome import outcome_of
from tests.estimation.reports import assessed, source

YEAR = ("2025-07-01", "2026-06-30")


def bill(start, end, tonnes, meter=None):
    return {"start": start, "end": end, "amount": f"{tonnes} t"} | ({"meter": meter} if meter else {})


def delivery(day, amount):
    return {"date": day, "amount": amount}


def burning(**fields):
    return assessed(source(fuels=[{"fuel": "diesel", **fields}]))


def tonnes(assessment):
    return assessment.screening.fuel_burnt.value


def gaps(assessment):
    return [finding.message for finding in assessment.findings if finding.code == "bills-gap"]


@pytest.mark.parametrize(
    ("bills", "burnt"),
    [
        pytest.param([bill("2025-06-21", "2026-07-10", 385)], 365, id="split by day at both ends"),
        pytest.param([bill("2024-01-01", "2024-12-31", 9), bill(*YEAR, 5)], 5, id="outside"),
        pytest.param(
            [bill("2025-07-01", "2026-06-20", 100), bill("2026-06-20", "2026-07-10", 20)], 110, id="a shared day"
        ),
        pytest.param(
            [bill("2025-06-22", "2025-07-01", 10), bill("2025-07-01", "2026-06-30", 100)],
            101,
            id="the first day shared",
        ),
        pytest.param(
            [bill("2025-07-01", "2026-06-20", 100), *(bill("2026-06-20", "2026-07-10", t) for t in (20, -4))],
            108,
            id="a credit has the days of its bill",
        ),
        pytest.param([bill(*YEAR, 100), bill("2026-06-21", "2026-07-10", -8)], 96, id="a credit overlaps"),
        pytest.param([bill(*YEAR, 100), bill(*YEAR, -100), bill(*YEAR, 90)], 90, id="cancelled and billed again"),
        pytest.param([bill(*YEAR, 100), bill(*YEAR, 100), bill(*YEAR, -100)], 100, id="cancelling before repeats"),
        pytest.param([bill(*YEAR, 100), bill(*YEAR, "100.0")], 100, id="a repeat"),
        pytest.param([bill(*YEAR, 100), bill(*YEAR, -5), bill(*YEAR, -5)], 95, id="a repeated credit"),
        pytest.param([bill(*YEAR, 100, "A"), bill(*YEAR, 100, "B")], 200, id="two meters"),
    ],
)
def test_bills_count_for_their_days_in_the_period(bills, burnt):
    for order in (bills, bills[::-1]):
        assessment = burning(bills=order)
        assert (tonnes(assessment), gaps(assessment)) == (burnt, [])


def test_a_day_is_shared_only_within_a_meter():
    bills = [bill("2025-07-01", "2026-06-21", 100, "A"), bill("2026-06-21", "2026-07-10", 20, "B")]
    assert tonnes(burning(bills=bills)) == 110


def test_days_on_no_bill_are_named_and_not_filled():
    bills = [bill(*YEAR, 1, "A"), bill("2025-07-01", "2025-12-31", 10, "B"), bill("2026-01-02", "2026-06-29", 10, "B")]
    assessment = burning(bills=[*bills, bill("2026-01-01", "2026-01-01", -1, "B")])
    assert tonnes(assessment) == 20
    assert "no bill for 01/01/2026 on B or 30/06/2026 on B" in gaps(assessment)[0]


@pytest.mark.parametrize(
    "fields",
    [
        {"bills": [bill(*YEAR, 5), bill(*YEAR, -5)]},
        {"bills": [bill("2024-07-01", "2025-06-30", 5)]},
        {"deliveries": [delivery("2025-06-30", "5 t"), delivery("2026-07-01", "5 t")]},
    ],
)
def test_nothing_in_the_period_is_zero_with_a_warning(fields):
    assessment = burning(**fields)
    assert (tonnes(assessment), len(gaps(assessment))) == (0, 1)


@pytest.mark.parametrize(
    ("stock", "burnt"), [({}, 18), ({"opening": "2 kL", "closing": "0.8 t"}, 19), ({"closing": "10000 L"}, 9)]
)
def test_deliveries_count_with_their_repeats_and_the_stock(stock, burnt):
    deliveries = [delivery(day, "5000 L") for day in (*YEAR, "2026-01-05", "2026-01-05", "2026-07-01")]
    assert float(tonnes(burning(deliveries=deliveries, **stock))) == pytest.approx(burnt)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        (
            {"bills": [bill("2025-07-01", "2025-09-30", 1), bill("2025-09-29", "2025-12-31", 2)]},
            r"01/07/2025 to 30/09/2025 \(1 t\) and for 29/09/2025 to 31/12/2025 \(2 t\) overlap",
        ),
        ({"bills": [bill(*YEAR, 1), bill(*YEAR, 2)]}, "overlap"),
        ({"bills": [bill(*YEAR, 1), bill("2026-06-30", "2026-06-30", 2)]}, "overlap"),
        ({"bills": [bill(*YEAR[::-1], 1)]}, "ends before it starts"),
        ({"bills": [bill(*YEAR, 1), bill(*YEAR, -2)]}, "which is negative"),
        ({"bills": [bill(*YEAR, 1)], "amount": "1 t"}, "one or the other"),
        ({"bills": [bill(*YEAR, 1)], "opening": "1 t"}, "only with deliveries"),
        ({"deliveries": [delivery(YEAR[0], "1 t"), delivery(YEAR[1], "1 L")]}, "another kind of unit"),
        ({"deliveries": [delivery(YEAR[0], "1 t")], "closing": "2 t"}, "closing stock is more"),
    ],
)
def test_what_cannot_be_is_refused(fields, cause):
    with pytest.raises(Refusal, match=cause):
        burning(**fields)


def test_the_working_shows_each_bill_and_how_it_was_split():
    outcome = outcome_of(burning(bills=[bill("2025-06-21", "2025-07-10", 40), bill("2025-07-11", "2026-06-30", 400)]))
    assert [step.in_numbers for step in outcome.threshold_working[:2]] == ["40 t × 10 ÷ 20", "20 t + 400 t"]
    assert ("Bills", "2 counted") in outcome.sources[0].fuels[0].answers


@given(st.lists(st.integers(1, 9), min_size=1, max_size=120), st.booleans())
def test_a_steady_use_gives_the_same_total_however_it_is_billed(lengths, shares_days):
    day, bills = date(2025, 6, 20), []
    for length in [*lengths, 400]:
        start = day - timedelta(days=shares_days and bool(bills))
        bills.append(bill(start, day + timedelta(days=length - 1), length))
        day += timedelta(days=length)
    assessment = burning(bills=bills)
    assert (float(tonnes(assessment)), gaps(assessment)) == (pytest.approx(365), [])
    assert float(sum(month.amount for month in assessment.sources[0].fuels[0].row.statement.months)) == pytest.approx(
        365
    )
