"""The techniques that apply a factor, an analysis or an equation."""

import pytest

from tests.estimation.reports import (
    OVER_2A,
    assessed,
    estimate,
    faults_in,
    found,
    fuel,
    gas,
    gives,
    material,
    source,
    steps,
)

TOLUENE = [material("toluene", "20 t")]


def own(factor, **fields):
    return estimate("nox", "own-factor", factor=factor, citation="A test report", **fields)


def elsewhere(code, **fields):
    return estimate("nox", "worked-elsewhere", amount="5 kg", code=code, basis="A model", **fields)


def predicted(*readings, **fields):
    """The line through these tests is 0.15 + 0.45 × the reading, in kg/h."""
    tests = [{"parameter": x, "rate": f"{y} kg/h"} for x, y in [(2, 1.1), (3, 1.4), (4, 2.0)]]
    periods = [{"parameter": reading, "hours": "100 h"} for reading in readings]
    return estimate("nox", "predictive", tests=tests, periods=periods) | fields


def displaced(substance="toluene", **fields):
    return estimate(substance, "air-displacement", volume="1000 kL", temperature="25 degC") | fields


@pytest.mark.parametrize(
    ("row", "kg"),
    [
        (own("2 kg/t", amount="5 kt"), 10000),
        (own("2 g/kWh", rate="500 kW", hours="100 h"), 100),
        (own("2 kg/h", amount="10 d"), 480),
        (own("2 kg/t"), 2 * 5140 / 51.4),
        (own("2 g/m3"), 0.002 * 100000 / 0.755),
    ],
)
def test_an_own_factor_applies_to_its_amount_or_to_the_one_fuel(row, kg):
    assert gives(row, fuels=[gas("5140 GJ")]) == {"air_point": kg}


@pytest.mark.parametrize(
    ("row", "code", "lacks_approval"),
    [
        (own("2 kg/t", amount="1 t"), 4, False),
        (own("2 kg/t", amount="1 t", origin="site"), 5, True),
        (own("2 kg/t", amount="1 t", origin="site", approval="Letter 12"), 5, False),
        (elsewhere(2), 2, False),
        (elsewhere(5), 5, True),
        (predicted(3), 5, True),
        (predicted(3, approval="Letter 12"), 5, False),
    ],
)
def test_code_5_needs_the_agencys_approval_and_keeps_its_figure(row, code, lacks_approval):
    assessment = assessed(source(row), energy=OVER_2A)
    assert assessment.substances["nox"].techniques == [code]
    assert bool(found(assessment, "approval-missing")) is lacks_approval


class TestFuelAnalysis:
    @pytest.mark.parametrize(
        ("substance", "fields", "burnt", "kg"),
        [
            ("so2", {"share": "1 %"}, fuel("fuel-oil", "100 kL"), 90000 * 0.01 * 2),
            ("so2", {"share": "1 %", "amount": "10 kL"}, fuel("fuel-oil", "100 kL"), 9000 * 0.01 * 2),
            ("so2", {"share": "1 %", "density": "0.95 kg/L"}, fuel("fuel-oil", "100 kL"), 95000 * 0.01 * 2),
            ("so2", {"share": "1 %", "density": "1.2 kg/m3"}, fuel("biogas", "1000 m3"), 1200 * 0.01 * 2),
            ("so2", {"share": "10 mg/m3"}, gas("5140 GJ"), 100000 / 0.755 * 1e-5 * 2),
            ("so2", {"share": "1 %v/v", "density": "1.4 kg/m3"}, gas("755 kg"), 1000 * 0.01 * 1.4 * 2),
            ("lead", {"share": "20 ppm"}, fuel("black-coal", "2700 GJ", energy_content="27 MJ/kg"), 2),
            (
                "hydrochloric-acid",
                {"share": "1 g/kg", "molar_mass": 36.5, "element_mass": 35.5},
                fuel("wood", "71 t"),
                73,
            ),
        ],
    )
    def test_all_of_the_element_leaves_as_the_substance(self, substance, fields, burnt, kg):
        assert gives(estimate(substance, "fuel-analysis", **fields), fuels=[burnt]) == {"air_point": kg}

    def test_the_working_shows_the_fault_in_the_coffee_manuals_equation(self):
        working = steps(assessed(source(estimate("so2", "fuel-analysis", share="1 %", amount="1 t")), energy=OVER_2A))
        assert any("leaves out the ÷ 100" in note for step in working for note in step.notes)


def test_a_line_purge_loses_the_line_each_time():
    row = estimate("toluene", "line-purge", volume="400 L", density="1.25 kg/m3", count=250, share="2 %")
    assert gives(row) == {"air_fugitive": 2.5}


class TestAirDisplacement:
    @pytest.mark.parametrize(
        ("fields", "kilopascals", "molar_mass"),
        [
            ({}, 10 ** (9.05043 - 1327.62 / (298.15 - 55.525)) / 1000, 92.14),
            ({"vapour_pressure": "4000 Pa", "temperature": "298.15 K"}, 4, 92.14),
            ({"vapour_pressure": "4 kPa", "saturation": 0.6, "mole_fraction": 0.5, "molar_mass": 90}, 1.2, 90),
        ],
    )
    def test_the_displaced_air_is_an_ideal_gas(self, fields, kilopascals, molar_mass):
        assert gives(displaced(**fields)) == {"air_point": kilopascals * molar_mass * 1000 / (8.314 * 298.15)}

    @pytest.mark.parametrize(
        ("fields", "raised"),
        [
            ({}, False),
            ({"temperature": "-10 degC"}, True),
            ({"temperature": "-10 degC", "vapour_pressure": "1 kPa"}, False),
        ],
    )
    def test_a_fit_used_outside_its_range_is_flagged(self, fields, raised):
        assert bool(found(assessed(source(displaced(**fields)), materials=TOLUENE), "outside-tested-range")) is raised

    def test_a_substance_with_no_fit_needs_its_vapour_pressure(self):
        assessment = assessed(source(displaced("benzene")), materials=[material("benzene", "20 t")])
        assert [finding.place.field for finding in found(assessment, "missing-input")] == ["vapour_pressure"]


@pytest.mark.parametrize(
    ("readings", "kg", "extrapolated"), [([2, 4], 105 + 195, False), ([5], 240, True), ([3, -10], 150 + 0, True)]
)
def test_a_prediction_follows_the_least_squares_line_and_is_never_below_zero(readings, kg, extrapolated):
    assessment = assessed(source(predicted(*readings)), energy=OVER_2A)
    assert assessment.substances["nox"].air_point == kg
    assert bool(found(assessment, "outside-tested-range")) is extrapolated


@pytest.mark.parametrize(("below_detection", "kg"), [("half", 1250), ("zero", 1200), ("limit", 1300)])
def test_wastewater_sums_its_samples(below_detection, kg):
    samples = [{"volume": "100 ML", "concentration": "12 mg/L"}, {"volume": "50000 m3", "concentration": "<2000 µg/L"}]
    row = estimate("zinc", "wastewater", to="water", samples=samples, below_detection=below_detection)
    assert gives(row) == {"water": kg}


@pytest.mark.parametrize(
    ("row", "fuels", "field", "message"),
    [
        (predicted(3, tests=[{"parameter": 2, "rate": "1 kg/h"}]), [], "tests.0.parameter", "through one point"),
        (predicted(3, tests=[{"parameter": 2, "rate": "1 kg/h"}] * 2), [], "tests.1.parameter", "through one point"),
        (displaced(temperature="-300 °C"), [], "temperature", "absolute zero"),
        (displaced(mole_fraction=1.5), [], "mole_fraction", "over 1"),
        (own("2 kg/t"), [], "amount", "burns no fuel"),
        (own("2 kg/t"), [gas(), gas()], "amount", "burns 2 fuels"),
        (own("2 kg/t", amount="5 GJ"), [], "amount", "for each t"),
        (elsewhere(6), [], "code", "not a known technique code"),
        (estimate("so2", "fuel-analysis", share="2 kg/m3"), [gas()], "share", "so it is over 100%"),
        (estimate("fluoride", "fuel-analysis", molar_mass=20), [gas()], "element_mass", "both molar masses"),
        (
            estimate("zinc", "wastewater", samples=[{"volume": "1 L", "concentration": "1 g/L"}]),
            [],
            "to",
            "where it goes",
        ),
    ],
)
def test_an_estimate_that_cannot_be_is_refused_at_its_field(row, fuels, field, message):
    assert message in faults_in(row, fuels=fuels)[field]
