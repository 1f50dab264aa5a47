from dataclasses import replace
from datetime import UTC, datetime

import pytest

from estimation.assessment import assess
from estimation.core.findings import SEVERITIES, Finding, Place
from estimation.inputs.validation import read_inputs
from estimation.readers.report_file import parse
from factors.shipped import shipped_library
from reporting.documents.record import Exhibit, record_of
from reporting.submissions.attention import HIGH, LOW, MEDIUM, concerns
from tests import reports, worked_cases


def found_in(text, findings=None, **options):
    assessment = assess(read_inputs(parse(text), shipped_library()), shipped_library())
    assessment = assessment if findings is None else replace(assessment, findings=findings)
    return concerns(record_of(assessment, made_at=datetime(2025, 8, 1, tzinfo=UTC), **options))


def case(name):
    return worked_cases.path(name).read_text()


def loss_of(substance, lost, used):
    return f"""{reports.HEADING % "malt"}
        materials = [{{ key = "m", amount = "{used}", contents = [{{ substance = "{substance}" }}] }}]
        [[sources]]
        key = "vent"
        estimates = [{{ substance = "{substance}", technique = "total-loss", amount = "{lost}", to = "air_fugitive" }}]
    """


def warning(code, subject=""):
    return Finding(code, "warning", subject, "A message.", Place("sources"))


def test_a_site_is_scored_on_its_warnings_its_weak_figures_and_its_gaps_with_the_weightiest_first():
    assert found_in(case("site-confectionery")) == [
        (HIGH, "Warning: a default fuel value decides a threshold"),
        (HIGH, "Use is over the limit, but no emission is given: Nitric acid"),
        (MEDIUM, "Weak evidence for Oxides of Nitrogen"),
        (MEDIUM, "No file supports the estimate of Ethanol"),
        (LOW, "No figure for Hydrochloric acid"),
        (LOW, "Only a partial figure for Fluoride compounds"),
    ]


def test_weak_figures_are_named_by_their_size_and_small_ones_are_passed_over():
    assert found_in(case("site-malt"))[0] == (HIGH, "Weak evidence for Total VOC, Sulfur dioxide and PM10")
    assert not [text for _, text in found_in(case("site-coffee")) if text.startswith("Weak")]


@pytest.mark.parametrize(
    ("substance", "lost", "used", "weights"),
    [
        ("ammonia", "999 kg", "12 t", []),
        ("ammonia", "1 t", "12 t", [LOW]),
        ("ammonia", "10 t", "12 t", [MEDIUM]),
        ("mercury", "5 kg", "6 kg", [MEDIUM]),
    ],
)
def test_a_figure_is_large_against_its_own_substances_threshold(substance, lost, used, weights):
    assert [concern.weight for concern in found_in(loss_of(substance, lost, used))] == weights


def test_a_file_at_the_source_supports_its_estimates():
    def attached_to(source):
        return found_in(loss_of("ammonia", "10 t", "12 t"), evidence=[Exhibit("a.pdf", "0", 1, source, "", "")])

    assert attached_to("vent") == []
    assert attached_to("another") == [(MEDIUM, "No file supports the estimate of Ammonia")]


def test_only_a_site_just_under_a_limit_is_near_it():
    assert found_in(case("basic-just-under-400-t")) == [(MEDIUM, "Just under the limit of Category 2a")]
    assert not [text for _, text in found_in(case("basic-exactly-400-t")) if text.startswith("Just")]
    assert found_in(case("basic-malt-below-thresholds")) == []


def test_a_confidentiality_claim_needs_a_look():
    found = found_in(case("basic-malt-below-thresholds"), confidentiality_claim="Trade secret.")
    assert found == [(MEDIUM, "Confidentiality is claimed")]


def test_one_kind_of_warning_counts_once_and_an_unknown_kind_still_counts():
    findings = [*(warning("doubtful-factor", str(n)) for n in range(20)), warning("brand-new")]
    assert found_in(case("basic-malt-below-thresholds"), findings) == [
        (MEDIUM, "Warning: a doubtful factor (20 times)"),
        (MEDIUM, "Warning: brand new"),
    ]


def test_every_warning_of_the_method_has_a_phrase_of_its_own():
    codes = [code for code, severity in SEVERITIES.items() if severity == "warning"]
    phrases = {text for _, text in found_in(case("basic-malt-below-thresholds"), list(map(warning, codes)))}
    assert len(phrases) == len(codes)
    assert not phrases & {f"Warning: {code.replace('-', ' ')}" for code in codes}
