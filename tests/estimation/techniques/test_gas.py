"""Stack tests and continuous monitors, and the manuals' faults in their equations."""

import pytest

from tests.estimation.reports import OVER_2A, assessed, estimate, faults_in, found, gives, source, steps

# 100 mg/Nm3 in 10 Nm3/s is 3.6 kg/h.
RUN = {"concentration": "100 mg/Nm3", "flow": "10 Nm3/s"}
HOT = {"flow": "10 m3/s", "temperature": "150 degC"}
COLLECTED = {"moisture_collected": "410 g", "sample_volume": "1.2 Nm3", "flow_basis": "wet"}
EXAMPLE_1 = {"filter_catch": "0.0851 g", "sample_volume": "1.185 Nm3", "flow": "8.48 m3/s", "temperature": "150 degC"}
EXAMPLE_3 = {"concentration": "150.9 ppm", "flow": "8.52 m3/s", "temperature": "150 degC"}


def stack_test(*runs, substance="nox", hours="1 h", **fields):
    return estimate(substance, "stack-test", hours=hours, runs=list(runs), **fields)


@pytest.mark.parametrize(
    ("run", "fields", "rate"),
    [
        ({}, {}, 3.6),
        ({"temperature": "150 degC"}, {}, 3.6),
        (HOT, {}, 3.6 * 273 / 423),
        (HOT | {"temperature": "423.15 K", "flow": "36000 m3/h"}, {}, 3.6 * 273 / 423),
        ({"moisture": "20 %", "flow_basis": "wet"}, {}, 3.6 * 0.8),
        ({"moisture": "20 %", "flow_basis": "dry"}, {}, 3.6),
        ({"moisture": "20 %v/v", "flow_basis": "wet", "wet": True}, {}, 3.6),
        ({"moisture": "20 %v/v", "flow_basis": "dry", "wet": True}, {}, 3.6 / 0.8),
        (HOT | {"temperature": "302 degF"}, {}, 3.6 * 273 / 423),
        ({"flow": "10 Sm3/s"}, {"standard_temperature": "25 degC"}, 3.6 * 273.15 / 298.15),
        ({"concentration": "100 mg/scm"}, {"standard_temperature": "25 degC"}, 3.6 * 298.15 / 273.15),
        ({"concentration": "1e8 ng I-TEQ/Nm3"}, {}, 3.6),
        (COLLECTED, {}, 3.6 * 1.62 / (0.41 / 1.2 + 1.62)),
        (COLLECTED, {"gas_density": "1.3 kg/Nm3"}, 3.6 * 1.3 / (0.41 / 1.2 + 1.3)),
        (COLLECTED, {"moisture_method": "volume"}, 3.6 * 1.2 / (410 * 22.4 / 18000 + 1.2)),
        ({"concentration": "100 ppm"}, {}, 3.6 * 46 / 22.4),
        ({"concentration": "100 ppmv"}, {"molar_mass": 30}, 3.6 * 30 / 22.4),
        ({"oxygen": "15 %"}, {}, 3.6),
        ({"oxygen": "15 %", "oxygen_reference": "3 %"}, {}, 3.6 * 5.9 / 17.9),
        ({"concentration": "<100 mg/Nm3"}, {}, 1.8),
        ({"concentration": "<100 mg/Nm3"}, {"below_detection": "zero"}, 0),
        ({"concentration": "<100 mg/Nm3"}, {"below_detection": "limit"}, 3.6),
        (
            HOT
            | {
                "concentration": "<100 ppm",
                "wet": True,
                "moisture": "10 %",
                "oxygen": "9 %",
                "oxygen_reference": "7 %",
            },
            {},
            1.8 * 46 / 22.4 * 11.9 / 13.9 * 273 / 423,
        ),
    ],
)
def test_a_run_is_brought_to_dry_normal_gas(run, fields, rate):
    assert gives(stack_test(RUN | run, **fields)) == {"air_point": rate}


def test_a_stack_test_is_the_mean_of_its_runs_times_its_hours_and_share():
    runs = RUN, {"rate": "1 g/s"}, {"filter_catch": "50 mg", "sample_volume": "2 Nm3", "flow": "10 Nm3/s"}
    assert gives(stack_test(*runs, hours="1000 h", share="60 %")) == {"air_point": (3.6 + 3.6 + 0.9) / 3 * 600}


def test_a_monitor_sums_its_periods_and_shows_the_figure_for_each_tonne():
    periods = [RUN | {"hours": "100 h", "production": "4 t/h"}, {"rate": "2 kg/h", "hours": "1 d"}]
    assessment = assessed(source(estimate("nox", "cems", periods=periods)), energy=OVER_2A)
    assert assessment.substances["nox"].air_point == 360 + 48
    assert [step.result for step in steps(assessment) if "each tonne" in step.name] == ["0.9 kg/t"]


def test_total_voc_in_ppm_needs_the_molar_mass_of_its_reference_gas():
    assessment = assessed(source(stack_test(RUN | {"concentration": "9 ppm"}, substance="tvoc")), energy=OVER_2A)
    assert not assessment.substances["tvoc"].has_figure
    assert [finding.place.field for finding in found(assessment, "missing-input")] == ["molar_mass"]


@pytest.mark.parametrize(
    ("run", "field", "message"),
    [
        ({"temperature": "-274 degC"}, "temperature", "absolute zero"),
        ({"temperature": "0 K"}, "temperature", "absolute zero"),
        ({"oxygen": "20.9 %"}, "oxygen", "under the 20.9%"),
        ({"oxygen": "5 %", "oxygen_reference": "21 %"}, "oxygen_reference", "under the 20.9%"),
        ({"moisture": "100 %"}, "moisture", "under 100%"),
        ({"concentration": "40 mg/m3"}, "concentration", "Is it mg/Nm3"),
        ({"concentration": "2000000 ppm"}, "concentration", "over 100%"),
        ({"flow": "10 m3/s"}, "temperature", "needs the stack temperature"),
        ({"wet": True}, "moisture", "needs the moisture"),
        ({"oxygen_reference": "3 %"}, "oxygen", "that was measured"),
        ({"moisture_collected": "5 g"}, "sample_volume", "needed"),
        ({"rate": "1 kg/h"}, "rate", "only one of"),
        (COLLECTED | {"moisture": "5 %"}, "moisture_collected", "not both"),
    ],
)
def test_a_run_that_cannot_be_is_refused_at_its_field(run, field, message):
    assert message in faults_in(stack_test(RUN, RUN | run))[f"runs.1.{field}"]


@pytest.mark.parametrize(
    ("run", "right", "wrong"),
    [
        pytest.param(EXAMPLE_1, "1.41492 kg/h", "prints 1.42 kg/h for 1.415", id="Example 1"),
        pytest.param(RUN | COLLECTED, "2.97298 kg/h", "would be 29.8337% and this rate 2.52599 kg/h", id="Equation 4"),
        pytest.param(EXAMPLE_3, "6.13428 kg/h", "(T + 273/273), which would give 0.0629454 kg/h", id="Equation 5"),
    ],
)
def test_the_working_gives_both_results_where_a_manual_is_wrong(run, right, wrong):
    working = steps(assessed(source(stack_test(run)), energy=OVER_2A))
    assert [step.result for step in working if step.name == "Run 1: emission rate"] == [right]
    assert any(wrong in note for step in working for note in step.notes)


def test_no_correction_is_shown_where_none_applies():
    assert not any(step.notes for step in steps(assessed(source(stack_test(RUN | HOT)), energy=OVER_2A)))


def test_equation_3_is_cited_only_where_its_moisture_term_counts():
    def cited(**run):
        working = steps(assessed(source(stack_test(RUN | HOT | {"moisture": "20 %"} | run)), energy=OVER_2A))
        return next(str(step.citation)[-10:] for step in working if step.name == "Run 1: emission rate")

    assert (cited(), cited(wet=True)) == ("Equation 3", "Equation 2")
