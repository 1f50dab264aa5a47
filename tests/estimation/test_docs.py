import re

import pytest

from estimation.assessment import assess
from estimation.core.findings import SEVERITIES
from estimation.inputs.validation import read_inputs
from estimation.readers.report_file import parse
from estimation.results.outcome import Outcome
from factors.shipped import shipped_library
from scripts import reference

METHOD = (reference.DOCS / "method.md").read_text("utf-8")
REPORT_FILE, TECHNIQUES, PLANT = (path.read_text("utf-8") for path in reference.PAGES)


@pytest.mark.parametrize("page", [REPORT_FILE, TECHNIQUES, PLANT], ids=["report-file", "techniques", "plant"])
def test_the_field_tables_are_current(page):
    assert page == reference.refreshed(page), "Run .venv/bin/python scripts/reference.py"


def test_every_part_and_technique_has_its_table():
    assert sorted(re.findall(r"<!-- fields: (\S+) -->", REPORT_FILE + TECHNIQUES + PLANT)) == sorted(reference.MODELS)


def test_every_finding_is_listed_with_its_severity():
    assert dict(re.findall(r"^\| `([\w-]+)` \| (error|warning|note)", METHOD, re.MULTILINE)) == SEVERITIES


def test_every_key_of_the_result_is_described():
    assert [key for key in Outcome.model_fields if f"`{key}`" not in REPORT_FILE] == []


def test_the_example_gives_the_figures_beside_it():
    example = re.search(r"```toml\n(.*?)```", REPORT_FILE, re.DOTALL)[1]
    assessment = assess(read_inputs(parse(example), shipped_library()), shipped_library())
    figures = assessment.substances["nox"].air_point, assessment.substances["pm10"].air_point
    assert figures == (2160, 510)
    assert "2,160 kg of oxides of nitrogen and 510 kg of PM10" in REPORT_FILE


def test_every_link_leads_to_a_file_and_a_heading():
    root = reference.DOCS.parent
    broken = []
    for page in [*root.glob("*.md"), *reference.DOCS.glob("*.md")]:
        for path, anchor in re.findall(r'(?:\]\(|src=")(?!https?:)([^)"#]*)#?([^)"]*)', page.read_text("utf-8")):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors_in(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert broken == []


def anchors_in(page):
    headings = re.findall(r"^#+ (.+)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}
