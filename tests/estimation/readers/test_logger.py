"""Expected masses are worked by hand. The period is 1 July 2025 to 30 June 2026."""

import hashlib
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from estimation.core.problems import Refusal
from estimation.readers.logger.choice import LoggerChoice
from estimation.readers.logger.summary import read_logger, statuses_in
from estimation.readers.tables import blocks
from estimation.results.outcome import outcome_of
from tests import worked_cases
from tests.estimation.files import SAVED, YEAR, workbook
from tests.estimation.reports import OVER_2A, assessed, estimate, source

START = datetime.fromisoformat("2025-07-01")
DAY = (worked_cases.FOLDER / "logger-day.csv").read_text()
GAS = {
    "columns": {"time": "Timestamp", "concentration": "SO2", "flow": "Flow", "temperature": "Temp", "status": "Status"},
    "units": {"concentration": "ppm", "flow": "m3/s", "temperature": "degC"},
    "off": ["OFF"],
    "invalid": ["CAL"],
}
RATE = {"columns": {"time": "Time", "rate": "Value"}, "units": {"rate": "kg/h"}}


def read(content, piece=10**9, **choice):
    content = content if isinstance(content, bytes) else content.encode()
    pieces = (content[at : at + piece] for at in range(0, len(content), piece))
    return read_logger(pieces, "log.csv", LoggerChoice(**(choice or RATE)), YEAR)


def series(*values, minutes=60, written="%d/%m/%Y %H:%M", heading="Time,Value"):
    """A row for each value. None is an absent row."""
    rows = (f"{START + n * timedelta(minutes=minutes):{written}},{v}" for n, v in enumerate(values) if v is not None)
    return "\n".join([heading, *rows, ""])


def assessment(logger, substance="so2", **fields):
    fields = {"uncovered": "idle"} | fields
    return assessed(source(estimate(substance, "cems", logger=logger, **fields)), energy=OVER_2A)


def kg(logger, **fields):
    return pytest.approx(float(assessment(logger, **fields).substances["so2"].air_point))


def hours(logger):
    return [float(logger[kind].split()[0]) for kind in ("valid", "off", "filled")]


def unhashed(logger):
    return logger | {"sha256": ""}


@pytest.mark.parametrize("way", SAVED)
def test_a_logger_file_is_the_same_however_it_was_saved(way):
    assert unhashed(read(SAVED[way](DAY), **GAS)) == unhashed(read(DAY, **GAS))


@pytest.mark.parametrize("way", ["in UTF-16", "with CRLF", "with CR", "with a note of two lines"])
def test_it_is_the_same_wherever_its_blocks_are_cut(way, monkeypatch):
    monkeypatch.setattr("estimation.readers.logger.summary._AT_ONCE", 4)
    content = SAVED[way](DAY)
    for piece in range(301, 341, 8):
        logger = read(content, piece, **GAS)
        assert (hours(logger), logger["sha256"]) == ([19, 2, 3], hashlib.sha256(content).hexdigest())


@pytest.mark.parametrize(
    "written",
    ["%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M:%S+10:00", "%-d/%-m/%y %-H:%M", "%d-%b-%Y %I:%M %p", "%Y/%m/%d %H:%M:%S.000"],
)
def test_times_are_the_same_however_they_are_written(written):
    values = range(60)
    assert unhashed(read(series(*values, written=written))) == unhashed(read(series(*values)))


@pytest.mark.parametrize(
    ("heading", "written"),
    [("Date,Hour", "%Y-%m-%d,%-H"), ("Date,Clock", "%d/%m/%Y,%H:%M"), ("Year,Month,Day,Hour", "%Y,%-m,%-d,%-H")],
)
def test_a_time_may_be_in_several_columns(heading, written):
    text = series(*[10] * 30, written=written, heading=f"{heading},Value")
    logger = read(text, columns={"time": heading.split(","), "mass": "Value"}, units={"mass": "lbs"})
    assert (kg(logger), hours(logger)) == (300 * 0.45359237, [30, 0, 0])


def test_a_workbooks_own_times_are_read_and_so_are_its_numbers_for_them():
    moments = [[START + timedelta(minutes=10 * n), 6] for n in range(200)]
    numbers = [[45839 + n / 144, 6] for n in range(200)]
    for rows in (moments, numbers):
        logger = read(workbook(Log=[["Time", "Value"], *rows]))
        assert (logger["interval"], kg(logger)) == ("10 min", 200)


def test_a_toa5_file_has_its_names_on_line_2_and_its_data_from_line_5():
    head = '"TOA5","Time","Value","CR1000","1"\r\n"Time","RECORD","Value"\r\n"TS","RN","1000 g/h"\r\n"","","Avg"\r\n'
    rows = [f'"2025-07-01 00:{minute}:00",1,{value}\r\n' for minute, value in ((15, 4), (30, '"NAN"'), (45, 8))]
    logger = read(head + "".join(rows))
    assert (kg(logger), hours(logger)) == (4.5, [0.5, 0, 0.25])


@pytest.mark.parametrize(
    "gap", ["", "NAN", "nan", "-9", "-99.0", "7999", "-999", "-9999", "-INF", "n/a", "#DIV/0!", None]
)
def test_a_gap_takes_the_mean_of_the_valid_rows(gap):
    logger = read(series(2, 2, gap, 8, 8))
    assert (kg(logger), hours(logger)) == (25, [4, 0, 1])


def test_drift_is_a_valid_zero():
    logger = read(series(9, -0.2, -998.9, ""))
    assert (kg(logger), hours(logger)) == (12, [3, 0, 1])


def test_each_column_of_a_concentration_may_drift_or_fail_but_a_temperature_may_be_negative():
    rows = ["1000,1,0", "1000,1,-136.5", "-5,-1,0", "1000,-999,0", "1000,1,-999", "1000,1,", "1000,1,-273"]
    columns = {"time": "Time", "concentration": "C", "flow": "Q", "temperature": "T"}
    units = {"concentration": "mg/Nm3", "flow": "m3/s", "temperature": "°C"}
    logger = read(series(*rows, heading="Time,C,Q,T"), columns=columns, units=units)
    assert (kg(logger), hours(logger)) == ((3.6 + 7.2) / 3 * 7, [3, 0, 4])


@pytest.mark.parametrize(
    ("units", "expected"),
    [({"flow": "Nm3/h"}, 2 * 64), ({"flow": "m3/h", "temperature": "K"}, 64)],
)
def test_ppm_becomes_a_mass_through_the_molar_mass_when_it_is_assessed(units, expected):
    columns = {"time": "Time", "concentration": "C", "flow": "Q", "temperature": "T"}
    text = series(*["1000,22400,546.15"] * 2, heading="Time,C,Q,T")
    logger = read(text, columns=columns, units={"concentration": "ppm", **units})
    assert (kg(logger), kg(logger, molar_mass=32)) == (expected, expected / 2)


def test_an_off_row_emits_nothing_whatever_it_reads_and_is_not_in_the_mean():
    rows = ["4,1", "50,0", ",0.0", "broken,0", "99,Cal", "6,other", "5,"]
    choice = {"columns": RATE["columns"] | {"status": "S"}, "units": RATE["units"], "off": [0], "invalid": "CAL"}
    text = series(*rows, heading="Time,Value,S")
    assert (kg(read(text, **choice)), hours(read(text, **choice))) == (20, [3, 3, 1])
    assert statuses_in([text.encode()], "log.csv", "S", LoggerChoice(**choice))["0"] == 3


def test_a_reading_under_a_detection_limit_counts_as_the_estimate_says():
    logger = read(series(6, "<4", ""))
    assert [kg(logger, below_detection=way) for way in ("zero", "half", "limit")] == [9, 12, 15]


def test_the_interval_is_the_commonest_step_and_rows_outside_the_period_are_dropped():
    logger = read(series(4, None, None, 4, 4, 4, minutes=15) + "30/06/2025 23:45,bad\n01/07/2026 00:00,99\n")
    assert (logger["interval"], kg(logger), hours(logger)) == ("15 min", 6, [1, 0, 0.5])


def test_rows_that_come_early_or_a_little_late_are_neither_counted_twice_nor_gaps():
    times = ["00:00:00", "01:00:00", "02:00:00", "02:30:00", "03:00:02", "04:00:00", "05:00:00"]
    logger = read("Time,Value\n" + "".join(f"1/7/25 {time},1\n" for time in times))
    assert (kg(logger), hours(logger)) == (6, [6, 0, 0])


def test_rows_with_one_time_that_differ_are_asked_about():
    text = series(1, 2, 3) + "01/07/2025 01:00,5\n"
    with pytest.raises(Refusal, match="line 3 and line 5: both are for 01/07/2025 01:00"):
        read(text)
    assert kg(read(text, **RATE, repeats="highest")) == 9


@pytest.mark.parametrize("row", ["Total,6", ",6", "Average,2", "End of file", "h,kg/h"])
def test_totals_and_footers_are_skipped(row):
    assert kg(read(series(1, 2, 3) + row)) == 6


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (series(1, 2) + "\n\n31/09/2025 00:00,3", "line 6, column “Time”: “31/09/2025” is not a date"),
        (series(1, 2) + "01/07/2025 25:00,3", "line 4, column “Time”: “25:00” is not a time"),
        (series(1, 2) + ",3\n01/07/2025 03:00,3", "line 4, column “Time”: The time is blank"),
        (series(1, 2) + "07/13/2025 00:00,3", "no date with the day first"),
        (series(*[1] * 400, "about 3"), "line 402, column “Value”: “about 3” is not a number"),
        (series(*[1] * 400, "3,5"), "line 402: there are more cells than columns"),
        (series(1, 2, "1.250").replace(",", ";"), "line 4, column “Value”: “1.250” could mean"),
        (series("", "NAN"), "no valid reading"),
        (series(1), "only one row"),
        (series(), "no rows under its heading"),
        (series(1, 2).replace("2025", "2023"), "runs from 01/07/2023, so it has no row in the period"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_bad_file_is_refused_with_its_cause_and_place(text, cause):
    for piece in (10**9, 1000):
        with pytest.raises(Refusal, match=cause):
            read(text, piece)


def test_a_file_over_the_limit_is_refused_before_it_is_read(tmp_path):
    with (path := tmp_path / "large.csv").open("wb") as file:
        file.truncate(blocks.LARGEST + 1)
    with pytest.raises(Refusal, match="over the limit of 200 MB"):
        next(blocks.pieces_of(path))


@pytest.mark.parametrize(
    ("values", "is_warned"),
    [
        pytest.param([1] * 8322, False, id="spans 95%"),
        pytest.param([1] * 8321, True, id="spans less"),
        pytest.param([1] + [""] * 438 + [1] * 8321, False, id="5% filled"),
        pytest.param([1] + [None] * 439 + [1] * 8320, True, id="more filled"),
    ],
)
def test_gaps_are_warned_of_past_their_limits(values, is_warned):
    findings = assessment(read(series(*values)), uncovered=None).findings
    assert any(finding.code in ("cems-gaps", "unanswered") for finding in findings) == is_warned


def test_the_working_shows_the_hours_of_each_kind():
    outcome = outcome_of(assessment(read(DAY, **GAS)))
    steps = {step.name: step for account in outcome.accounts for part in account.contributions for step in part.steps}
    assert steps["Hours not covered"].in_words == "Hours in the period − Hours valid − Hours off − Hours filled"
    assert steps["Hours not covered"].in_numbers == "8,760 h − 19 h − 2 h − 3 h"


def test_the_days_of_the_chart_add_up_to_the_year():
    logger = read(series(*[2] * 3, None, None, *[2] * 3, minutes=14 * 60))
    assert [sum(float(day[kind]) for day in logger["days"]) for kind in ("valid", "off", "filled")] == hours(logger)
    assert sum(float(day["measured"]) for day in logger["days"]) == 2 * 14 * 6


def test_a_summary_for_another_period_must_be_read_again():
    row = source(estimate("so2", "cems", logger=read(series(1, 2))))
    shorter = assessed(row, draft=True, period={"start": "2025-07-01", "end": "2025-12-31"})
    assert "must be read again" in shorter.inputs.incomplete[0].message


def test_a_time_may_mark_the_end_of_its_interval():
    text = "Time,Value\n1/7/25 00:00,99\n1/7/25 01:00,1\n1/7/25 02:00,2\n"
    logger = read(text, **RATE, stamps="end")
    assert (kg(logger), logger["first"]) == (3, "2025-07-01 00:00:00")


@pytest.mark.parametrize(
    ("fractions", "interval"), [(["00", "00.5", "01", "01.5"], 0.5), (["00.01", "10.02", "20", "30.01"], 10)]
)
def test_times_may_have_fractions_of_a_second(fractions, interval):
    logger = read("Time,Value\n" + "".join(f"2025-07-01 00:00:{seconds},3600\n" for seconds in fractions))
    assert (logger["interval"], kg(logger)) == (f"{interval} s", 4 * interval)


@pytest.mark.parametrize("written", ["%d/%m/%Y %H:%M", "%Y-%m-%dT%H:%M%z", "%d/%m/%Y %H:%M %Z"])
def test_a_year_on_a_clock_with_daylight_saving_has_each_hour_once(written):
    start = datetime.fromisoformat("2025-07-01T00:00+10:00")
    moments = ((start + timedelta(minutes=30 * n)).astimezone(ZoneInfo("Australia/Sydney")) for n in range(17_520))
    logger = read("Time,Value\n" + "".join(f"{moment:{written}},1\n" for moment in moments))
    assert hours(logger) == [8760, 0, 0]


def test_a_rate_counts_only_for_a_rows_operating_time():
    choice = {"columns": RATE["columns"] | {"operating": "Run"}, "units": RATE["units"] | {"operating": "min"}}
    logger = read(series("10,60", "10,30", "99,0", ",0", ",30", heading="Time,Value,Run"), **choice)
    assert (kg(logger), hours(logger)) == (20, [1.5, 3, 0.5])
    with pytest.raises(Refusal, match="line 3, column “Run”: this is more than a row's whole time"):
        read(series("10,60", "10,120", heading="Time,Value,Run"), **choice)


@pytest.mark.parametrize("fault", ["32767", "65535", "9999.9", "Bad Input", "I/O Timeout", "Calib"])
def test_a_full_register_or_a_historians_message_is_a_gap(fault):
    logger = read(series(10, fault, 10))
    assert (logger["measured"], logger["filled"]) == ("20 kg", "1 h")
