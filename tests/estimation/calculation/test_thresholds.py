import pytest

from tests.estimation.reports import (
    OVER_2A,
    UNDER,
    assessed,
    device,
    fuel,
    gas,
    lost,
    material,
    measured,
    sent,
    source,
)

CATEGORY_2A = {"co", "fluoride", "hydrochloric-acid", "nox", "pah", "pm10", "pm25", "so2", "tvoc"}


def tripped(*sources, **parts):
    return assessed(*sources, **parts).screening.tripped


@pytest.mark.parametrize(
    ("substance", "limit", "under", "category"),
    [
        ("ammonia", "10 t", "9999.9999 kg", "1"),
        ("tvoc", "25 t", "24.9999 t", "1a"),
        ("mercury", "5 kg", "4999 g", "1b"),
    ],
)
def test_use_trips_at_its_limit_or_more(substance, limit, under, category):
    assert tripped(materials=[material(substance, limit)]) == [category]
    assert tripped(materials=[material(substance, under)]) == []


def test_use_trips_substance_by_substance():
    materials = [material("ammonia", "6 t"), material("ammonia", "4 t", key="more"), material("zinc", "9 t")]
    assert set(assessed(materials=materials).substances) == {"ammonia"}


def test_the_residue_of_a_division_decides_nothing():
    third = fuel("other", "400 GJ", energy_content="3 GJ/t")
    assert tripped(source(fuels=[third] * 3)) == ["2a"]


def test_a_part_year_is_not_scaled_up():
    assert tripped(source(fuels=[gas("300 t")]), period={"start": "2026-01-01", "end": "2026-06-30"}) == []


def test_storage_capacity_trips_total_voc_alone():
    assessment = assessed(energy=UNDER | {"voc_storage_capacity": "25 kt"}, materials=[material("toluene", "1 t")])
    assert {code: total.categories for code, total in assessment.substances.items()} == {"tvoc": ["1a"]}


@pytest.mark.parametrize(
    ("fuels", "energy", "expected"),
    [
        ([gas("300 t"), fuel("solid-waste", "100 t")], {}, ["2a"]),
        ([fuel("wood", "2000 t")], {}, ["2a", "2b"]),
        ([], {"peak_fuel_rate": "1000 kg/h"}, ["2a"]),
        ([], {"peak_fuel_rate": ">=1 t/h"}, ["2a"]),
        ([], {"electricity": "216 TJ"}, ["2b"]),
        ([], {"max_power": "20000 kW"}, ["2b"]),
        ([{"fuel": "natural-gas", "rate": "51.4 GJ/h", "hours": "9 h"}], {"peak_fuel_rate": "0.2 t/h"}, ["2a"]),
        ([{"fuel": "wood", "rate": "0.6 t/h", "hours": "9 h"}] * 2, {}, []),
    ],
)
def test_category_2_trips_on_all_fuel_or_on_any_energy_figure(fuels, energy, expected):
    assert tripped(source(fuels=fuels), energy=UNDER | energy) == expected


def test_2b_brings_in_the_2a_substances():
    assert set(assessed(energy=OVER_2A).substances) == CATEGORY_2A
    large = set(assessed(energy=UNDER | {"max_power": "20 MW"}).substances)
    assert large >= CATEGORY_2A | {"mercury", "dioxins"}
    assert not large & {"manganese", "nickel-subsulfide"}


@pytest.mark.parametrize(
    ("fuels", "energy", "unknown"),
    [
        ([], {}, ["2a", "2b"]),
        ([gas("500 t")], {}, ["2b"]),
        ([gas("2000 t")], {}, []),
        ([], {"electricity": "60 GWh"}, ["2a"]),
        ([], UNDER | {"peak_fuel_rate": "<2 t/h"}, ["2a"]),
        ([], UNDER | {"max_power": ">=5 MW"}, ["2b"]),
        ([], UNDER | {"electricity": "<60 GWh"}, []),
        ([], UNDER | {"voc_storage_capacity": "<30 kt"}, ["1a"]),
    ],
)
def test_a_category_is_unknown_while_an_energy_figure_could_change_it(fuels, energy, unknown):
    assessment = assessed(source(fuels=fuels), energy=energy)
    assert [category.code for category in assessment.screening.categories if category.state == "unknown"] == unknown
    assert [f.subject for f in assessment.findings if f.code == "screening-incomplete"] == unknown


@pytest.mark.parametrize(
    ("to", "trips"),
    [
        ("water", True),
        ("off-site-sewerage", True),
        ("on-site-landfill", True),
        ("land", False),
        ("off-site-reuse", False),
    ],
)
def test_category_3_counts_water_and_mandatory_transfers_and_brings_in_both_nutrients(to, trips):
    assessment = assessed(source(sent("total-nitrogen", 10000, "water"), sent("total-nitrogen", 5000, to)))
    assert set(assessment.substances) == ({"total-nitrogen", "total-phosphorus"} if trips else set())


def test_nitrogen_and_phosphorus_are_not_added_together():
    assert tripped(source(sent("total-nitrogen", 14000, "water"), sent("total-phosphorus", 2900, "water"))) == []


@pytest.mark.parametrize(("used", "transfers"), [("10 t", {"off-site-landfill": 90}), ("9 t", {})])
def test_transfers_are_not_reported_for_category_2_alone(used, transfers):
    scrubber = device("wet-scrubber", substances=["so2"], removal="90 %", residue_to="off-site-landfill")
    plant = source(measured("so2", 100, upstream=True), controls=[scrubber])
    total = assessed(plant, energy=OVER_2A, materials=[material("so2", used)]).substances["so2"]
    assert (total.air_point, total.transfers) == (10, transfers)


def test_a_code_behind_an_unreported_transfer_is_not_carried():
    assessment = assessed(source(measured("tvoc", 5), sent("tvoc", 9, "off-site-sewerage")), energy=OVER_2A)
    assert assessment.substances["tvoc"].techniques == [3]


def test_a_tripped_substance_is_reported_from_every_source():
    sources = source(lost("ammonia", 450)), source(key="boiler", fuels=[gas()])
    total = assessed(*sources, materials=[material("ammonia", "11 t")]).substances["ammonia"]
    assert (float(total.air_point), total.air_fugitive, total.water, total.techniques) == (13.49, 450, None, [1, 4])


@pytest.mark.parametrize(("zero", "air_point"), [(True, 0), (False, None)])
def test_an_explained_zero_is_a_figure_and_no_technique_is_none(zero, air_point):
    reasons = [{"substance": "nitric-acid", "reason": "Neutralised.", "zero": zero}]
    total = assessed(materials=[material("nitric-acid", "11 t")], unestimated=reasons).substances["nitric-acid"]
    assert (total.air_point, total.reason) == (air_point, "Neutralised.")


def test_an_explanation_never_hides_a_figure():
    reasons = [{"substance": "nox", "reason": "None.", "zero": True}]
    total = assessed(source(measured("nox", 5)), energy=OVER_2A, unestimated=reasons).substances["nox"]
    assert (total.air_point, total.reason) == (5, "")
