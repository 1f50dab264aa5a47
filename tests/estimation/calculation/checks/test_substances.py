import pytest

from tests.estimation.reports import (
    OVER_2A,
    UNDER,
    activity,
    assessed,
    found,
    fuel,
    gas,
    lost,
    material,
    measured,
    sent,
    source,
)
from tests.libraries import first_edition

FORKLIFT = source(key="forklift", fuels=[fuel("lpg", "90 t", "forklift-lpg")])


def explained(substance, *, zero):
    return [{"substance": substance, "reason": "A reason.", "zero": zero}]


@pytest.mark.parametrize(
    ("estimates", "reasons", "raised"),
    [
        ([], [], True),
        ([lost("zinc", 0)], [], False),
        ([sent("zinc", 5, "off-site-reuse")], [], False),
        ([], explained("zinc", zero=False), False),
    ],
)
def test_not_estimated_without_a_figure_or_a_reason(estimates, reasons, raised):
    assessment = assessed(source(*estimates), materials=[material("zinc", "20 t")], unestimated=reasons)
    assert bool(found(assessment, "not-estimated")) is raised


@pytest.mark.parametrize(
    ("elsewhere", "parts", "raised"),
    [
        ([lost("pm10", 9)], {}, True),
        ([], {"unestimated": explained("pm10", zero=True)}, True),
        ([lost("pm10", 10)], {}, False),
        ([], {}, False),
        ([lost("pm10", 9)], {"energy": UNDER}, False),
    ],
)
def test_pm25_exceeds_pm10_in_the_facilitys_totals_to_air(elsewhere, parts, raised):
    assessment = assessed(source(measured("pm25", 10)), source(*elsewhere, key="b"), **{"energy": OVER_2A} | parts)
    assert bool(found(assessment, "pm25-exceeds-pm10")) is raised


@pytest.mark.parametrize(
    ("sources", "raised"),
    [
        ([FORKLIFT, source(fuels=[fuel("wood", "10.1 t")])], True),
        ([FORKLIFT, source(fuels=[fuel("lpg", "50 t", "boiler-lpg")])], True),
        ([source(fuels=[gas("90 t"), fuel("wood", "50 t")])], True),
        ([FORKLIFT, source(fuels=[fuel("wood", "10 t")])], False),
        ([FORKLIFT, source(measured("so2", 5), fuels=[fuel("lpg", "50 t", "boiler-lpg")])], False),
        ([source(fuels=[fuel("wood", "50 t")], activities=[activity("malt-kiln")])], False),
        ([source(fuels=[fuel("wood", "50 t")])], False),
    ],
)
def test_fuel_unestimated_when_a_total_looks_whole_without_a_main_fuel(sources, raised):
    assert bool(found(assessed(*sources, energy=OVER_2A, library=first_edition()), "fuel-unestimated")) is raised


@pytest.mark.parametrize(
    ("estimates", "energy", "raised"),
    [([], OVER_2A, True), ([measured("pm10", 5)], OVER_2A, False), ([], UNDER, False)],
)
def test_doubtful_factor_only_while_a_reported_figure_rests_on_it(estimates, energy, raised):
    assessment = assessed(source(*estimates, activities=[activity("fibre-polyester-staple")]), energy=energy)
    assert bool(found(assessment, "doubtful-factor")) is raised


@pytest.mark.parametrize(
    ("plant", "energy", "raised"),
    [(source(fuels=[gas()]), OVER_2A, True), (source(fuels=[gas()]), UNDER, False), (FORKLIFT, OVER_2A, False)],
)
def test_outside_npi_manuals_when_a_reported_figure_uses_a_us_factor(plant, energy, raised):
    assert bool(found(assessed(plant, energy=energy), "outside-npi-manuals")) is raised


@pytest.mark.parametrize(
    ("other", "partial"),
    [
        (source(fuels=[fuel("wood", "1 t")]), True),
        (source(activities=[activity("coffee-cooler-cyclone")]), True),
        (source(fuels=[fuel("wood", "1 t")], none_of=["co"]), False),
        (source(activities=[activity("malt-kiln")]), False),
        (source(fuels=[gas()]), False),
    ],
)
def test_no_factor_marks_a_total_as_partial(other, partial):
    assessment = assessed(FORKLIFT, other, energy=OVER_2A)
    assert assessment.substances["co"].is_partial is partial
    assert any(finding.substance == "co" for finding in found(assessment, "no-factor")) is partial
