import pytest

from tests.estimation.reports import (
    GERMINATION,
    OVER_2A,
    activity,
    assessed,
    found,
    fuel,
    gas,
    kg,
    source,
)


@pytest.mark.parametrize(
    ("row", "gigajoules"),
    [
        (gas("10 TJ"), 10000),
        (gas("1000 MWh"), 3600),
        (gas("100 t"), 100 * 51.4),
        (gas("100000 m3"), 75.5 * 51.4),
        (gas("100000 m3", density="0.7 kg/m3"), 70 * 51.4),
        (gas("100000 m3", energy_content="38 MJ/m3"), 3800),
        (gas("100000 Nm3", density="0.8 kg/Nm3"), 80 * 51.4),
        ({"fuel": "natural-gas", "rate": "500 kW", "hours": "2000 h", "equipment": "boiler-gas"}, 3600),
    ],
)
def test_fuel_is_converted_to_the_unit_of_its_factor(row, gigajoules):
    assert kg(assessed(source(fuels=[row])), "nox") == {"air_point": gigajoules * 0.04215}


def test_fuel_with_no_equipment_is_weighed_and_emits_nothing():
    assessment = assessed(source(fuels=[fuel("diesel", "10 kL")]))
    assert assessment.screening.fuel_burnt.value == 9
    assert assessment.screening.results == {}


def test_pm10_share_applies_to_pm10_alone():
    assessment = assessed(source(activities=[activity("pvc", pm10_share="40 %")]))
    assert kg(assessment, "pm10") == {"air_point": 17500 * 0.4}
    assert kg(assessment, "vinyl-chloride") == {"air_point": 8500}


@pytest.mark.parametrize(
    ("row", "substance", "expected"),
    [
        (fuel("diesel", "1000 L", "forklift-diesel", load_factor="60 %"), "nox", {"air_fugitive": 44.4 * 0.6}),
        (fuel("diesel", "1000 L", "forklift-diesel"), "nox", {"air_fugitive": 44.4 * 0.2}),
        (fuel("diesel", "100 kL", "boiler-diesel", sulfur_percent=0.5), "so2", {"air_point": 1702 * 0.5}),
        (fuel("diesel", "100 kL", "boiler-diesel", sulfur_percent=0), "so2", {"air_point": 0}),
        (fuel("diesel", "100 kL", "boiler-diesel"), "so2", {"air_point": 1702 * 0.001}),
    ],
)
def test_a_variable_comes_from_the_row_then_the_process_then_the_fuel(row, substance, expected):
    assert kg(assessed(source(fuels=[row])), substance) == expected


def test_an_unknown_variable_costs_only_the_factors_that_use_it():
    assessment = assessed(source(fuels=[fuel("fuel-oil", "500 t", "boiler-fuel-oil")]))
    assert kg(assessment, "so2") == {}
    assert kg(assessment, "nox") == {"air_point": 500 * 6.974}
    assert [finding.place.field for finding in found(assessment, "missing-input")] == ["sulfur_percent"]


def test_negligible_is_zero_and_no_data_is_no_figure():
    sources = (
        source(activities=[activity("fibre-rayon")]),
        source(key="b", activities=[activity("coffee-cooler-cyclone")]),
    )
    assert assessed(sources[0], energy=OVER_2A).substances["pm10"].cells[0].kind == "negligible"
    assert assessed(sources[1], energy=OVER_2A).substances["co"].air_point is None


@pytest.mark.parametrize(
    ("to", "expected"), [("air_point", "air_point"), ("water", "air_fugitive"), ("off-site-sewerage", "air_fugitive")]
)
def test_a_published_factor_always_goes_to_air(to, expected):
    assert kg(assessed(source(to=to, activities=[GERMINATION])), "tvoc") == {expected: 600}
