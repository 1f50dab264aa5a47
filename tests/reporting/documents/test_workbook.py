"""The workbook as it is stored, and as LibreOffice works it out again."""

import re
import subprocess
from datetime import UTC, datetime
from decimal import Decimal
from io import BytesIO
from itertools import count
from zipfile import ZipFile

import pytest
from python_calamine import CalamineWorkbook

from estimation.assessment import assess
from estimation.core.codes import MEDIA
from estimation.readers.report_file import read_report
from factors.shipped import shipped_library
from reporting.documents import workbook
from reporting.documents.record import Record, record_of
from reporting.documents.workbook.summary import CHANGED, CROSSED, UNCHANGED
from tests import worked_cases

SITES = worked_cases.names("site")
# Between them, these have the kinds of arithmetic that the sites lack.
OTHERS = ["basic-formula-factors", "eet-predictive", "eet-purge-and-displacement", "eet-stack-example-2"]
OTHERS += ["plant-tank-ap42-example-1", "plant-tank-internal-floating"]
FROM_FILES = ["bills-gas", "logger-day"]
# A throughput or a fuel of each site: its source, the part that it is in, and a new amount in the same unit.
EDITS = {
    "site-chemical": ("Continuous polystyrene line", "activities", 66000),
    "site-coffee": ("Cooler", "activities", 12000),
    "site-confectionery": ("Steam boiler", "fuels", 23456.7),
    "site-malt": ("Kilns", "activities", 120000),
    "site-tobacco": ("Boiler", "fuels", 700000),
}
NAMES = ["=1+1", "+1+1", "-1+1", "@SUM(1)", "{=1+1}", "https://example.com", "<r><t>A & B</t></r>", "{0} _x0041_ \a"]
ALWAYS_RECALCULATE = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode"><value>0</value></prop></item></oor:items>"""
INPUTS, WORKING = "xl/worksheets/sheet2.xml", "xl/worksheets/sheet4.xml"


def rows(content, sheet):
    return CalamineWorkbook.from_filelike(BytesIO(content)).get_sheet_by_name(sheet).to_python(skip_empty_area=False)


def table(content, title):
    """The rows of the Summary's table under this title."""
    lines = rows(content, "Summary")
    start = next((n + 2 for n, line in enumerate(lines) if line[0].startswith(title)), len(lines))
    end = next((n for n in range(start, len(lines)) if not lines[n][0]), len(lines))
    return [line for line in lines[start:end] if any(cell != "" for cell in line[1:])]


def parts(content):
    with ZipFile(BytesIO(content)) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def edited(content, inputs=None):
    """With these rows of the Inputs sheet changed, and with a wrong stored result in every formula's cell."""
    texts = {name: re.sub("</f><v>[^<]+</v>", "</f><v>-1</v>", text) for name, text in parts(content).items()}
    for row, value in (inputs or {}).items():
        texts[INPUTS], found = re.subn(f'(<c r="C{row}"[^>]*><v>)[^<]*', rf"\g<1>{value!r}", texts[INPUTS])
        assert found == 1
    with ZipFile(file := BytesIO(), "w") as archive:
        for name, text in texts.items():
            archive.writestr(name, text)
    return file.getvalue()


def input_rows(content):
    """The number and cells of each input's row, after the name of its source or material."""
    part = ""
    for number, line in enumerate(rows(content, "Inputs"), 1):
        if isinstance(line[2], float):
            yield number, [part, *line]
        else:
            part = line[0]


def row_of(content, source, label):
    [number] = [number for number, line in input_rows(content) if (line[0], line[2]) == (source, label)]
    return number


def with_amount(name, part, amount):
    def change(data):
        for row in next(source for source in data["sources"] if source.get("name") == name)[part]:
            row["amount"] = f"{amount} {row['amount'].split()[1]}"

    return change


def nudged(data):
    """Lower each quantity a little, and each by its own share. Those that one cell stands for move together."""
    steps = count(1)

    def walk(node, step=None):
        for key, value in list(node.items() if isinstance(node, dict) else enumerate(node)):
            if isinstance(value, dict | list):
                walk(value, next(steps) if key == "activities" else step)
            elif key not in ("key", "name", "code") and (typed := re.fullmatch(r"(<?)([0-9.]+)( \S+)?", str(value))):
                number = Decimal(typed[2]) * (1 - Decimal(step or next(steps)) / 1_000_000)
                node[key] = f"{typed[1]}{number:f}{typed[3] or ''}"

    walk({part: data.get(part, []) for part in ("climate", "materials", "sources")})


def with_many_runs(data):
    """Their mean is a sum inside brackets, and far too long for one formula."""
    data["sources"][4]["estimates"][0]["runs"] = [{"rate": f"{number} g/h"} for number in range(900)]


def with_names(data):
    data["facility"]["name"] = NAMES[0]
    for row, name in zip([*data["materials"][:2], *data["sources"]], NAMES, strict=True):
        row["name"] = name


def with_files(case):
    inputs = read_report(worked_cases.path(case), shipped_library())
    return record_of(assess(inputs, shipped_library()), made_at=datetime(2026, 8, 1, tzinfo=UTC))


def assert_shows(content, record):
    """Each emission, transfer and threshold in the Summary is the record's."""

    def near(value):
        return "" if value is None else pytest.approx(float(value), rel=1e-11, abs=1e-20)

    emitted = [[total.name, *(near(getattr(total, medium)) for medium in MEDIA)] for total in record.totals]
    assert [line[:5] for line in table(content, "Emissions")] == emitted
    transferred = [(t.substance_name, t.destination, near(t.kg)) for t in record.outcome.transfers]
    assert [(line[0], line[1], line[4]) for line in table(content, "Transfers")] == transferred
    measures = {measure.name: measure for category in record.outcome.thresholds for measure in category.measures}
    measured = {line[0]: line[1] for line in table(content, "Thresholds") if isinstance(line[1], float)}
    assert measured == {name: near(measures[name].value) for name in measured}
    assert "Fuel and waste burnt" in measured or not record.outcome.fuels


def banner(content):
    return rows(content, "Summary")[4][0]


@pytest.fixture(scope="module")
def recalculated(make_record, tmp_path_factory):
    """By name: a workbook that LibreOffice has worked out again, and the record that it should now agree with."""
    trials = {}
    for case in [*SITES, *OTHERS]:
        record, moved = make_record(case), make_record(case, nudged)
        content = workbook.render(record)
        values = {number: line[3] for number, line in input_rows(workbook.render(moved))}
        trials[f"{case} nudged"] = edited(content, values), moved
        if case in SITES:
            source, part, amount = EDITS[case]
            row = row_of(content, source, "Amount burnt" if part == "fuels" else "Throughput")
            trials[case] = edited(content), record
            trials[f"{case} edited"] = edited(content, {row: amount}), make_record(case, with_amount(*EDITS[case]))

    content = workbook.render(record := make_record("site-confectionery"))
    trials["less gas"] = edited(content, {row_of(content, "Steam boiler", "Amount burnt"): 18000}), record
    for name, change in {"many runs": with_many_runs, "names": with_names}.items():
        record = make_record("site-confectionery", change)
        trials[name] = edited(workbook.render(record)), record

    for case in FROM_FILES:
        trials[case] = edited(workbook.render(record := with_files(case))), record

    folder = tmp_path_factory.mktemp("workbooks")
    (folder / "profile/user").mkdir(parents=True)
    (folder / "profile/user/registrymodifications.xcu").write_text(ALWAYS_RECALCULATE)
    for name, (content, _) in trials.items():
        (folder / f"{name}.xlsx").write_bytes(content)
    command = ["soffice", f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless", "--convert-to"]
    files = [f"{name}.xlsx" for name in trials]
    subprocess.run([*command, "xlsx", "--outdir", "out", *files], cwd=folder, check=True, capture_output=True)
    return {name: ((folder / f"out/{name}.xlsx").read_bytes(), record) for name, (_, record) in trials.items()}


@pytest.mark.parametrize("case", [*SITES, *FROM_FILES])
def test_libreoffice_recalculates_each_step_and_total(recalculated, case):
    content, record = recalculated[case]
    assert_shows(content, record)
    steps = [line for line in rows(content, "Working") if isinstance(line[0], float)]
    assert [line[0] for line in steps] == list(range(1, len(steps) + 1))
    assert [line[3] for line in steps] == pytest.approx([line[5] for line in steps], rel=1e-11, abs=1e-20)
    assert banner(content) == UNCHANGED
    assert CROSSED not in [line[6] for line in table(content, "Thresholds")]


@pytest.mark.parametrize("case", SITES)
def test_the_ledger_adds_up_to_the_totals_after_every_input_is_changed(recalculated, case):
    content, changed = recalculated[f"{case} nudged"]
    lines = [line for line in rows(content, "Ledger")[3:] if line[9] != ""]
    assert {line[9] for line in lines} == {0}
    emitted = sum(total.flows.get("emitted", 0) for total in changed.totals)
    assert sum(line[8] or 0 for line in lines) == pytest.approx(float(emitted), rel=1e-11)


@pytest.mark.parametrize("case", SITES)
def test_totals_follow_one_changed_cell(recalculated, case):
    content, changed = recalculated[f"{case} edited"]
    assert table(content, "Emissions") != table(recalculated[case][0], "Emissions")
    assert_shows(content, changed)
    assert banner(content) == CHANGED


@pytest.mark.parametrize("case", [*SITES, *OTHERS])
def test_totals_follow_every_input(recalculated, case):
    content, changed = recalculated[f"{case} nudged"]
    assert_shows(content, changed)
    assert banner(content) == CHANGED


def test_says_when_a_change_crosses_a_threshold(recalculated):
    crossed = [line for line in table(recalculated["less gas"][0], "Thresholds") if line[6] == CROSSED]
    assert [(line[0], line[4], line[5]) for line in crossed] == [("Fuel and waste burnt", "Reached", "2a")]


def test_a_very_long_sum_is_cut_into_formulas_that_excel_takes(recalculated):
    content, record = recalculated["many runs"]
    assert_shows(content, record)
    assert 4000 < max(map(len, re.findall("<f>(.*?)</f>", parts(workbook.render(record))[WORKING]))) < 8192


def test_names_stay_text(recalculated):
    content, record = recalculated["names"]
    assert rows(content, "Summary")[0][0] == "=1+1"
    assert {line[0] for _, line in input_rows(content)} > set(NAMES[:-1])
    assert_shows(content, record)
    stored = parts(workbook.render(record))
    assert "<f>" not in stored[INPUTS]
    assert "hyperlink" not in stored[INPUTS]


@pytest.mark.parametrize(
    "case", [*SITES, "basic-malt-below-thresholds", "basic-screening-incomplete", "eet-category-3"]
)
def test_a_viewer_that_does_not_recalculate_shows_the_totals(make_record, case):
    record = make_record(case)
    assert_shows(workbook.render(record), record)


def test_a_stored_record_gives_the_same_file(make_record):
    record = make_record("site-malt", signed=True)
    content = workbook.render(record)
    assert workbook.render(Record.read(record.canonical())) == content
    assert rows(content, "Summary")[2][0] == "Version 1, signed by Facility certifier on 14 August 2026."
    assert record.digest in str(rows(content, "Notes"))


def test_one_input_is_one_cell_and_equal_inputs_are_not(make_record):
    def in_tonnes(data):
        data["sources"][2]["fuels"][0]["amount"] = "10 t"  # Used as typed for Category 2, and in m³ for its factors.

    lines = [line[:4] for _, line in input_rows(workbook.render(make_record("site-confectionery", in_tonnes)))]
    assert [line for line in lines if line[1] == "Diesel"] == [["Standby generator", "Diesel", "Amount burnt", 10]]
    assert [line[3] for line in lines if line[2] == "Gas flow"] == [3.2, 3.2, 3.2]


@pytest.mark.parametrize(("group", "cells"), [({}, 8), ({"group": "quarterly"}, 4)])
def test_what_one_test_shares_is_one_cell(make_record, group, cells):
    def change(data):
        for estimate in data["sources"][-1]["estimates"]:
            estimate |= group

    labels = [line[2] for _, line in input_rows(workbook.render(make_record("site-malt", change)))]
    assert (labels.count("Volume of water"), labels.count("Concentration")) == (cells, 8)


def test_a_logger_file_gives_values_that_say_so():
    notes = {line[2]: line[-1] for _, line in input_rows(workbook.render(with_files("logger-day")))}
    assert notes["Hours valid"] == "A value read from the logger file “logger-day.csv”."
    assert set(notes.values()) == {notes["Hours valid"]}


def test_each_bill_is_an_input():
    lines = [line[2:4] for _, line in input_rows(workbook.render(with_files("bills-gas")))]
    assert lines[:3] == [["Bill, 15/06/2025 to 14/07/2025", 1800000], ["Its days in the period", 14], ["Its days", 30]]


def test_a_factor_is_given_once_with_its_citation(make_record):
    lines = rows(workbook.render(make_record("site-malt")), "Factors")
    [factor] = [line for line in lines if line[0] == "Carbon monoxide" and line[3] == "kg/GJ"]
    assert factor[2] == 0.03541
    assert " and " in factor[5]  # The kilns and the boiler both use it.
    assert factor[6].startswith("US EPA AP-42, 1.4. Rating B (above average). A US figure")


def test_a_replaced_result_says_so(make_record):
    notes = [line[6] for line in rows(workbook.render(make_record("site-coffee")), "Working")]
    assert "Not counted. It is replaced by: Stack test." in notes


def test_a_draft_shows_its_errors(make_record):
    content = workbook.render(record := make_record("eet-balance-negative"))
    assert "Nobody has signed it. It has errors" in rows(content, "Summary")[2][0]
    assert record.errors[0].message in [line[0] for line in rows(content, "Notes")]
