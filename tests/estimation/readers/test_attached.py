import json
import shutil

import pytest

from estimation.assessment import assess
from estimation.core.problems import Refusal
from estimation.inputs.validation import read_inputs
from estimation.readers.report_file import parse, read_report
from estimation.results.outcome import outcome_of
from factors.shipped import shipped_library
from tests import worked_cases


@pytest.mark.parametrize("name", worked_cases.WITH_FILES)
def test_only_the_reader_of_a_path_follows_a_file(name, monkeypatch):
    monkeypatch.chdir(worked_cases.FOLDER)
    for draft in (False, True):
        with pytest.raises(Refusal, match=r"\[1\]\.file: Only the command line opens a file"):
            read_inputs(parse(worked_cases.path(name).read_text()), shipped_library(), draft=draft)


@pytest.mark.parametrize("name", worked_cases.WITH_FILES)
def test_what_was_read_gives_the_same_outcome_with_no_file(name):
    library = shipped_library()
    inputs = read_report(worked_cases.path(name), library)
    again = read_inputs(parse(json.dumps(inputs.as_typed, default=str)), library)
    assert outcome_of(assess(again, library)).model_dump() == outcome_of(assess(inputs, library)).model_dump()


@pytest.mark.parametrize(
    ("name", "typed", "instead", "cause"),
    [
        ("bills-gas", "bills-gas.csv", "absent.csv", r"fuels\[1\].file: .*absent.csv cannot be opened"),
        ("bills-gas", 'unit = "MJ"', "", r"fuels\[1\].unit: Say what unit"),
        ("bills-gas", 'unit = "MJ"', 'unit = "kPa"', "“kPa” is in the wrong kind of unit"),
        ("bills-gas", 'unit = "MJ"', 'amount = "5 MJ"', "amount: Give this or a file"),
        ("bills-gas", "from =", "form =", "columns.form: There is no such field. The nearest is “from”"),
        ("bills-gas", "columns =", "colums =", "Is “colums” meant for it"),
        ("bills-gas", '"Usage (MJ)"', '"Usage"', r"no column is headed “Usage”. The nearest is “Usage \(MJ\)”"),
        ("bills-gas", "file =", 'dates = "month-first"\nfile =', 'Add dates = "month-first" or dates = "day-first"'),
        ("bills-gas", "end = 2026-06-30", "end = 2025-06-30", "period.end: The period ends before it starts"),
        ("logger-day", '"ppm"', '"mg/m3"', "units.concentration: .* Is it mg/Nm3"),
        ("logger-day", ', temperature = "Temp"', "", "columns.temperature: A flow in m³ needs it"),
        ("logger-day", ', status = "Status"', "", "columns.status"),
        ("logger-day", '["CAL"]', '["off"]', "cannot mean both"),
    ],
)
def test_a_faulty_choice_is_refused_at_its_field(tmp_path, name, typed, instead, cause):
    shutil.copy(worked_cases.FOLDER / f"{name}.csv", tmp_path)
    (path := tmp_path / "report.toml").write_text(worked_cases.path(name).read_text().replace(typed, instead))
    with pytest.raises(Refusal, match=cause):
        read_report(path, shipped_library())
