import json
import os
import shutil
import subprocess
import sys

import pytest
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from config import cli
from estimation.results.outcome import Outcome
from factors import shipped
from tests import worked_cases
from tests.libraries import FIRST_EDITION

BELOW = worked_cases.path("basic-malt-below-thresholds")


@pytest.fixture
def assess(capsys, monkeypatch):
    monkeypatch.setattr("reporting.documents.pdf.render", lambda record: b"%PDF")  # `alone` makes a real one.

    def run(*arguments):
        status = cli.main(["assess", *map(str, arguments)])
        return status, *capsys.readouterr()

    return run


def alone(tmp_path, *arguments, **environment):
    """Run the command in a process of its own. The last line of its errors lists the modules that it loaded."""
    script = "import sys, config.cli as c; s = c.main(); print(*sys.modules, file=sys.stderr); sys.exit(s)"
    env = os.environ | {"NPI_DATA_DIR": str(tmp_path / "data")} | environment
    command = [sys.executable, "-c", script, "assess", *map(str, arguments)]
    return subprocess.run(command, env=env, capture_output=True, text=True, check=True)


@pytest.mark.parametrize("case", worked_cases.names("site"))
def test_json_is_the_outcome(assess, case):
    status, out, err = assess("--json", worked_cases.path(case), "--library", FIRST_EDITION)
    assert (status, err) == (0, "")
    worked_cases.assert_agrees(Outcome.model_validate_json(out), worked_cases.expected(case))


def test_table(assess):
    status, out, _ = assess(worked_cases.path("site-confectionery"))
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert status == 0
    assert "2a reached Fuel and waste burnt 400.4 t 400 t 0.436 t over" in lines
    assert "Carbon monoxide 836.59 672 - - 4" in lines
    assert "Fluoride compounds 0 0 - - 4 partial" in lines
    assert "Hydrochloric acid - - - - not estimated" in lines
    assert "Ethanol Off-site sewerage Mandatory 600 1" in lines
    assert "Warning (assumption-decides-threshold)" in out


def test_errors_among_the_findings_still_exit_0(assess):
    status, out, _ = assess(worked_cases.path("basic-screening-incomplete"))
    assert (status, "Error (screening-incomplete)" in out) == (0, True)


@pytest.mark.parametrize("case", worked_cases.REFUSED)
def test_refusal_names_its_cause_and_place(assess, case):
    status, out, err = assess(worked_cases.path(case))
    assert (status, out) == (2, "")
    assert worked_cases.expected(case)["refused_naming"] in err.partition(f"{case}.toml: ")[2]


def test_missing_file(assess, tmp_path):
    status, _, err = assess(tmp_path / "absent.toml")
    assert (status, "absent.toml cannot be opened" in err) == (2, True)


@pytest.mark.parametrize(
    ("old", "options"),
    [("Example Chocolate Works", []), ("Steam boiler", []), ("Steam boiler", ["--json"]), ("natural-gas", [])],
)
def test_typed_text_sends_no_control_codes(assess, tmp_path, old, options):
    file = tmp_path / "report.toml"
    typed = r"A\u001b[2J\u009b\u007f\u0007\r\u202eZ"
    file.write_text(worked_cases.path("site-confectionery").read_text().replace(old, typed))
    _, out, err = assess(file, *options)
    assert "[2J" in out + err
    assert (out + err).replace("\n", "").isprintable()


def test_other_library(assess, tmp_path):
    folder = shutil.copytree(shipped.FOLDER, tmp_path / "trial")
    limits = folder / "thresholds.csv"
    limits.write_text(limits.read_text().replace("1a,use,25 t", "1a,use,18 t"))
    assert json.loads(assess(BELOW, "--json", "--library", folder)[1])["categories"] == ["1a"]
    limits.write_text(limits.read_text().replace("18 t", "lots"))
    status, _, err = assess(BELOW, "--library", folder)
    assert (status, "thresholds.csv, line 3, column “limit”" in err) == (2, True)


@pytest.mark.parametrize("link", [None, os.link, os.symlink])
def test_pdf_never_overwrites_the_report_file(assess, tmp_path, link):
    file = out = tmp_path / "report.toml"
    shutil.copy(BELOW, file)
    if link:
        link(file, out := tmp_path / "report.pdf")
    status, _, err = assess(file, "--pdf", out)
    assert (status, "is the report file itself" in err) == (2, True)
    assert file.read_bytes() == BELOW.read_bytes()


@pytest.mark.parametrize("name", ["absent/report.pdf", ".", "x" * 300])
def test_unwritable_pdf(assess, tmp_path, name):
    status, out, err = assess(BELOW, "--pdf", tmp_path / name)
    assert (status, out) == (2, "")
    assert f"{tmp_path / name} cannot be written" in err


def test_table_needs_no_django_data_folder_or_unicode_terminal(tmp_path):
    run = alone(tmp_path, worked_cases.path("site-confectionery"), PYTHONIOENCODING="ascii")
    assert "836.59" in run.stdout
    assert {"django", "psycopg", "weasyprint"}.isdisjoint(run.stderr.split())
    assert list(tmp_path.iterdir()) == []


def test_pdf_needs_no_settings_or_data_folder(tmp_path):
    run = alone(tmp_path, BELOW, "--pdf", tmp_path / "out.pdf")
    assert "DRAFT" in PdfReader(tmp_path / "out.pdf").pages[0].extract_text()
    assert len(run.stderr.splitlines()) == 1
    assert {"config.settings", "psycopg"}.isdisjoint(run.stderr.split())
    assert [path.name for path in tmp_path.iterdir()] == ["out.pdf"]


def test_workbook_needs_no_settings_or_data_folder(tmp_path):
    run = alone(tmp_path, worked_cases.path("site-confectionery"), "--xlsx", tmp_path / "out.xlsx")
    summary = CalamineWorkbook.from_path(tmp_path / "out.xlsx").get_sheet_by_name("Summary").to_python()
    assert ["Carbon monoxide", 836.59, 672] in [row[:3] for row in summary]
    assert {"config.settings", "psycopg", "weasyprint"}.isdisjoint(run.stderr.split())
    assert [path.name for path in tmp_path.iterdir()] == ["out.xlsx"]


def test_workbook_never_overwrites_the_report_file_or_the_pdf(assess, tmp_path):
    file, out = shutil.copy(BELOW, tmp_path), tmp_path / "out"
    assert "is the report file itself. Give --xlsx another name." in assess(file, "--xlsx", file)[2]
    assert "is the file for --pdf" in assess(file, "--pdf", out, "--xlsx", out)[2]
    assert out.read_bytes().startswith(b"%PDF")
