"""What adds and what replaces on one source, and where an estimate goes."""

import pytest

from estimation.results.outcome import outcome_of
from tests.estimation.reports import (
    DRIERS,
    OVER_2A,
    STORAGE,
    activity,
    assessed,
    estimate,
    found,
    fuel,
    gas,
    gives,
    kg,
    lost,
    measured,
    source,
)

KILN = {"fuels": [gas()], "activities": [activity("malt-kiln")]}


def test_a_process_that_includes_its_fuel_replaces_the_equipment_substance_by_substance():
    assessment = assessed(source(**KILN))
    assert kg(assessment, "pm10") == {"air_point": 85}
    assert kg(assessment, "nox") == {"air_point": 421.5}


def test_a_result_of_zero_replaces_nothing():
    assert kg(assessed(source(fuels=[gas()], activities=[activity("malt-kiln", "0 t")])), "pm10") == {
        "air_point": 32.03
    }


def test_any_other_process_adds_to_the_equipment():
    assert kg(assessed(source(fuels=[gas()], activities=[DRIERS])), "tvoc") == {"air_point": 2770 + 23.18}


def test_nothing_is_replaced_across_sources():
    assert kg(assessed(source(fuels=[gas()]), source(measured("nox", 100), key="b")), "nox") == {"air_point": 521.5}


def test_a_test_of_a_kiln_replaces_both_of_its_layers():
    assert gives(measured("pm10", 50), **KILN) == {"air_point": 50}


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (lost("tvoc", 500), {"air_fugitive": 500}),
        (lost("tvoc", 500, adds=True), {"air_point": 2770, "air_fugitive": 1800}),
        (lost("tvoc", 500, to="water"), {"air_point": 2770, "air_fugitive": 1300, "water": 500}),
        (measured("tvoc", 500), {"air_point": 500, "air_fugitive": 1300}),
        (measured("tvoc", 500, to="air_fugitive"), {"air_point": 2770, "air_fugitive": 500}),
        (measured("tvoc", 500, adds=True), {"air_point": 3270, "air_fugitive": 1300}),
        (estimate("tvoc", "spill", amount="9 kg", to="air_fugitive"), {"air_point": 2770, "air_fugitive": 1309}),
        (estimate("tvoc", "spill", amount="9 kg", to="air_fugitive", adds=False), {"air_fugitive": 9}),
    ],
)
def test_an_estimate_to_air_replaces_published_results_unless_it_adds(row, expected):
    assert gives(row, activities=[DRIERS, STORAGE]) == expected


def test_a_measurement_with_no_published_result_at_its_destination_replaces_them_all():
    assert gives(measured("tvoc", 500), activities=[STORAGE]) == {"air_point": 500}


def test_estimates_never_replace_each_other():
    assessment = assessed(source(measured("nox", 100), measured("nox", 40), fuels=[gas()]))
    assert kg(assessment, "nox") == {"air_point": 140}


def test_a_replaced_factor_no_longer_needs_its_inputs():
    coal = [fuel("black-coal", "500 t", "boiler-coal-stoker")]
    assert found(assessed(source(fuels=coal)), "missing-input")
    assert not found(assessed(source(measured("so2", 100), fuels=coal)), "missing-input")


def test_the_account_shows_what_was_replaced_and_by_what():
    outcome = outcome_of(assessed(source(measured("pm10", 50), **KILN), energy=OVER_2A))
    (account,) = (account for account in outcome.accounts if account.substance == "pm10")
    assert [(float(line.kg), line.replaced_by) for line in account.contributions[0].lines] == [
        (50, ""),
        (32.03, "Gas-fired malt kiln"),
        (85, "Stack test"),
    ]


@pytest.mark.parametrize(
    ("row", "parts", "to"),
    [
        (lost("ammonia", 5, to="land"), {"to": "water"}, "land"),
        (lost("ammonia", 5), {"to": "water"}, "water"),
        (lost("ammonia", 5), {}, "air_fugitive"),
        (measured("ammonia", 5), {}, "air_point"),
        (measured("ammonia", 5), {"to": "off-site-sewerage"}, "air_point"),
    ],
)
def test_an_estimate_goes_to_its_own_destination_then_its_sources_then_its_techniques(row, parts, to):
    assert gives(row, **parts) == {to: 5}
