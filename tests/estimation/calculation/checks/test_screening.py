import pytest

from tests.estimation.reports import (
    DRIERS,
    GERMINATION,
    OVER_2A,
    activity,
    assessed,
    found,
    fuel,
    gas,
    lost,
    material,
    measured,
    source,
)


@pytest.mark.parametrize(
    ("row", "fields"),
    [
        (fuel("biogas", "1000 m3"), ["density"]),
        (fuel("biogas", "1000 GJ"), ["energy_content"]),
        (gas("1000 Nm3"), ["density"]),
        (fuel("biogas", "1000 m3", density="1.2 kg/m3"), []),
    ],
)
def test_a_fuel_that_cannot_be_weighed_is_a_missing_input(row, fields):
    assert [finding.place.field for finding in found(assessed(source(fuels=[row])), "missing-input")] == fields


@pytest.mark.parametrize(
    ("substance", "used", "emitted", "raised"),
    [
        ("ammonia", "11 t", 11001, True),
        ("ammonia", "1 t", 10000, True),
        ("ammonia", "11 t", 11000, False),
        ("ammonia", "1 t", 9000, False),
        ("co", "1 t", 9000, False),
    ],
)
def test_exceeds_use_when_a_substance_tripped_on_use_had_it_raised(substance, used, emitted, raised):
    assessment = assessed(source(lost(substance, emitted)), materials=[material(substance, used)], energy=OVER_2A)
    assert bool(found(assessment, "exceeds-use")) is raised


@pytest.mark.parametrize(
    ("plant", "materials", "subjects"),
    [
        (source(activities=[DRIERS]), [], ["tvoc"]),
        (source(measured("tvoc", 5), activities=[DRIERS]), [], ["tvoc"]),
        (source(activities=[activity("pvc")]), [material("toluene", "1 t")], ["vinyl-chloride"]),
        (source(activities=[DRIERS]), [material("toluene", "1 t")], []),
        (source(activities=[DRIERS], forms_emissions=True), [], []),
        (source(activities=[GERMINATION]), [], []),
        (source(activities=[activity("pvc", "2000 t")]), [], []),
        (source(activities=[activity("ps-batch-product-storage")]), [], []),
        (source(lost("ammonia", 5)), [], []),
    ],
)
def test_material_missing_when_a_process_emits_what_nothing_holds(plant, materials, subjects):
    assert [f.subject for f in found(assessed(plant, materials=materials), "material-missing")] == subjects


@pytest.mark.parametrize(("used", "raised"), [("8.99 t", False), ("9 t", True), ("11 t", True), ("11.01 t", False)])
def test_near_threshold_within_a_tenth_of_a_limit(used, raised):
    assert bool(found(assessed(materials=[material("zinc", used)]), "near-threshold")) is raised


def test_a_figure_known_only_to_be_under_a_limit_is_not_near_it():
    assert assessed().findings == []
