from datetime import date
from decimal import Decimal

import pytest

from estimation.readers.tables.cells import Ambiguous, Exact, Numbers, day_in, seconds_in


def column(cells, delimiter=","):
    numbers = Numbers.found_in(cells, delimiter)
    return [numbers.read(cell) for cell in cells]


@pytest.mark.parametrize(
    ("cells", "delimiter", "values"),
    [
        (["1,800", "1,800,000.5", "1 800", "1'800", "1.8E+03", "１８"], ",", [1800, 1800000.5, 1800, 1800, 1800, 18]),
        (["-5", "−5", "(5)", "5-", "5 CR"], ",", [-5] * 5),
        (["1.800", "2,5"], ";", [1800, 2.5]),
        (["1,800", "2.5"], ";", [1800, 2.5]),
        (["1,800", "1,800,000"], ";", [1800, 1800000]),
        (["0,125", "1,125"], ";", [0.125, 1.125]),
        (["1,800", "900"], "\t", [1800, 900]),
        (["1,5", "2,5", "3,5", "1,125"], "\t", [1.5, 2.5, 3.5, 1.125]),
        (["1.125"], "", [1.125]),
    ],
)
def test_a_column_shows_its_own_decimal_mark(cells, delimiter, values):
    assert column(cells, delimiter) == [Decimal(str(value)) for value in values]


@pytest.mark.parametrize(
    ("cells", "delimiter", "question"),
    [
        (["1,800", "900"], ";", "“1,800” could mean 1800 or 1.8"),
        (["1.800", "900"], ";", "“1.800” could mean 1.8 or 1800"),
        (["900", "1,80"], ",", "“1,80” is no number if the decimal mark is a point"),
        (["1.5", "2,5"], ";", "“2,5” is no number"),
    ],
)
def test_a_number_that_could_mean_two_things_is_asked_about(cells, delimiter, question):
    with pytest.raises(Ambiguous, match=question):
        column(cells, delimiter)


def test_a_workbooks_own_numbers_have_a_point_whatever_its_text_has():
    assert column([Exact("1.125"), "2,5"], "") == [Decimal("1.125"), Decimal("2.5")]
    assert Numbers(",").read(Exact("1.125")) == Decimal("1.125")
    with pytest.raises(Ambiguous, match=r"could mean 1\.125 or 1125"):
        column(["1.125", "2,5"], "")


@pytest.mark.parametrize("text", ["", "about 5", "1.2.3", "1,2,3", "$500", "5²", "1e99", "NaN", "1/7/25"])
def test_anything_else_is_no_number(text):
    with pytest.raises(ValueError, match=r"blank|not a number|money|out of range"):
        Numbers().read(text)


@pytest.mark.parametrize(
    "text",
    [
        *("1/7/25", "01/07/2025", "1-7-2025", "1.7.2025", "01-Jul-2025", "1-JUL-25", "1 July 2025", "1st of July 2025"),
        *("July 1, 2025", "Tue 1 Jul 2025", "2025-07-01", "2025/7/1", "20250701", "45839", "45839.75"),
        *("2025-07-01T23:30:00+10:00", "1/07/2025 12:00:00 AM"),
    ],
)
def test_a_date_is_the_same_however_it_is_written(text):
    assert day_in(text) == date(2025, 7, 1)


def test_the_month_comes_first_only_when_that_is_chosen():
    with pytest.raises(Ambiguous, match="no date with the day first"):
        day_in("7/31/2025")
    assert day_in("7/1/2025", month_first=True) == date(2025, 7, 1)


@pytest.mark.parametrize("text", ["", "31/02/2025", "July 2025", "1/7/202", "1041", "1/7"])
def test_anything_else_is_no_date(text):
    with pytest.raises(ValueError, match=r"not a date|blank"):
        day_in(text)


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("0", 0),
        ("23", 23),
        ("7.0", 7),
        ("13:30", 13.5),
        ("1:30 PM", 13.5),
        ("12:00 am", 0),
        ("24:00", 24),
        ("1:00Z", 1),
    ],
)
def test_a_time_of_day(text, hours):
    assert seconds_in(text) == hours * 3600


@pytest.mark.parametrize("text", ["25", "1330", "12:60", "13:00 pm", "0.5", "1-2"])
def test_anything_else_is_no_time(text):
    with pytest.raises(ValueError, match="not a time"):
        seconds_in(text)
