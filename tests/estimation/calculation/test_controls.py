import pytest
from hypothesis import given
from hypothesis import strategies as st

from estimation.calculation.results import kilograms
from tests.estimation.reports import (
    DRIERS,
    OVER_2A,
    STORAGE,
    activity,
    assessed,
    device,
    estimate,
    found,
    gas,
    gives,
    kg,
    lost,
    material,
    measured,
    share_of,
    source,
)

TOLUENE = [material("toluene", "30 t")]
HALVES = device("condenser", removal="50 %")
HOODED = device("condenser", removal="50 %", capture="70 %")


@pytest.mark.parametrize(
    ("row", "left"),
    [
        (lost("toluene", 100), 50),
        (lost("toluene", 100, controlled=True), 100),
        (measured("toluene", 100), 100),
        (measured("toluene", 100, upstream=True), 50),
        (lost("toluene", 100, to="water"), 100),
        (estimate("toluene", "spill", amount="100 kg", to="air_fugitive"), 100),
        (estimate("toluene", "worked-elsewhere", amount="100 kg", code=2, basis="Tank model"), 100),
        (lost("tvoc", 100), 50),
        (lost("ammonia", 100), 100),
    ],
)
def test_a_device_acts_on_its_substances_to_air_that_are_before_control(row, left):
    assert list(gives(row, controls=[HALVES]).expected.values()) == [left]


@pytest.mark.parametrize("named", ["voc", "tvoc"])
def test_naming_total_voc_names_every_voc(named):
    assert gives(lost("toluene", 100), controls=[device("other", removal="60 %", substances=[named])]) == {
        "air_fugitive": 40
    }


def test_capture_uptime_and_residue():
    carbon = device("activated-carbon", capture="80 %", removal="90 %", uptime="50 %", residue_to="off-site-landfill")
    assert gives(lost("toluene", 1000), controls=[carbon]) == {
        "air_fugitive": 200,
        "off-site-landfill": 360,
        "air_point": 440,
    }


def test_a_stated_capture_of_all_of_it_sends_a_fugitive_result_to_the_stack():
    assert gives(lost("toluene", 100), controls=[HALVES | {"capture": "100 %"}]) == {"air_point": 50, "air_fugitive": 0}


def test_each_device_acts_on_what_the_one_before_passed():
    first = device("condenser", capture="80 %", removal="50 %", residue_to="on-site-recycling")
    second = device("activated-carbon", capture="90 %", uptime="80 %", residue_to="off-site-destruction")
    third = device("thermal-oxidiser", removal="75 %")
    assert gives(lost("toluene", 1000), controls=[first, second, third]) == {
        "on-site-recycling": 400,
        "air_fugitive": 200 + 40,
        "off-site-destruction": 360 * 0.95 * 0.8,
        "air_point": 360 * (1 - 0.95 * 0.8) * 0.25,
    }


@pytest.mark.parametrize(
    ("activities", "controls", "expected"),
    [
        ([STORAGE], [HALVES], {"air_fugitive": 650}),
        ([DRIERS, STORAGE], [HALVES], {"air_point": 1385, "air_fugitive": 1300}),
        ([DRIERS, STORAGE], [HOODED], {"air_point": 4070 * 0.35, "air_fugitive": 4070 * 0.3}),
        ([DRIERS, STORAGE], [HOODED, HALVES], {"air_point": 4070 * 0.175, "air_fugitive": 4070 * 0.3}),
    ],
)
def test_a_device_without_capture_leaves_fugitives_alone_if_there_is_a_stack(activities, controls, expected):
    assert kg(assessed(source(activities=activities, controls=controls)), "tvoc") == expected


def test_a_default_removal_holds_only_for_the_substances_it_is_published_for():
    scrubber = device("wet-scrubber", substances=["pm10", "so2"])
    assessment = assessed(source(fuels=[gas()], controls=[scrubber]), energy=OVER_2A)
    assert kg(assessment, "pm10") == {"air_point": 3.203}
    assert kg(assessment, "so2") == {}
    assert [(f.substance, f.place.field) for f in found(assessment, "missing-input")] == [("so2", "removal")]


def test_no_removal_is_needed_for_a_device_that_has_nothing_to_act_on():
    assessment = assessed(source(measured("toluene", 100), controls=[device("thermal-oxidiser")]), materials=TOLUENE)
    assert not found(assessment, "missing-input")


class TestDoubleControl:
    def filtered(self, *estimates, process, **parts):
        return assessed(source(*estimates, activities=[activity(process)], controls=[device("fabric-filter")]), **parts)

    def test_a_factor_that_includes_control_is_not_controlled_again(self):
        assessment = self.filtered(process="pvc-filter", energy=OVER_2A)
        assert kg(assessment, "pm10") == {"air_point": 350}
        assert found(assessment, "double-control")

    def test_silent_for_an_uncontrolled_factor(self):
        assert not found(self.filtered(process="pvc", energy=OVER_2A), "double-control")

    def test_silent_once_the_factor_is_replaced(self):
        assert not found(self.filtered(measured("pm10", 9), process="pvc-filter", energy=OVER_2A), "double-control")

    def test_silent_for_a_substance_that_is_not_reportable(self):
        assert not found(self.filtered(process="pvc-filter"), "double-control")


@pytest.mark.parametrize(
    ("fugitive", "controls", "raised"),
    [
        (lost("toluene", 101), [HALVES], True),
        (lost("toluene", 100), [HALVES], False),
        (lost("toluene", 90), [HALVES, HALVES], False),
        (lost("toluene", 101, controlled=True), [HALVES], False),
        (lost("toluene", 101), [HOODED], False),
        (lost("toluene", 101), [HOODED, HALVES], False),
    ],
)
def test_control_skipped_when_the_larger_part_is_left_alone(fugitive, controls, raised):
    assessment = assessed(
        source(measured("toluene", 100, upstream=True), fugitive, controls=controls), materials=TOLUENE
    )
    assert bool(found(assessment, "control-skipped")) is raised


@pytest.mark.parametrize(
    ("estimates", "control", "raised"),
    [
        ([measured("toluene", 100)], HOODED, True),
        ([measured("tvoc", 100), share_of("tvoc", "toluene", "50 %")], HOODED, True),
        ([measured("toluene", 100)], HALVES, False),
        ([measured("toluene", 100)], HALVES | {"capture": "100 %"}, False),
        ([measured("toluene", 100, upstream=True)], HOODED, False),
        ([measured("tvoc", 100, upstream=True), share_of("tvoc", "toluene", "50 %")], HOODED, False),
        ([measured("toluene", 100), lost("toluene", 85, controlled=True)], HOODED, False),
    ],
)
def test_uncaptured_when_what_escapes_a_hood_has_no_figure(estimates, control, raised):
    assessment = assessed(source(*estimates, controls=[control]), materials=[material("toluene", "12 t")])
    assert ["controlled = true" in finding.message for finding in found(assessment, "uncaptured")] == [True] * raised


PERCENTAGES = st.decimals(0, 100, places=2).map("{} %".format)
DEVICES = st.fixed_dictionaries(
    {
        "device": st.just("condenser"),
        "removal": PERCENTAGES,
        "residue_to": st.sampled_from(["water", "off-site-reuse"]),
    },
    optional={"capture": PERCENTAGES, "uptime": PERCENTAGES},
)


@given(st.lists(DEVICES, max_size=4), st.lists(st.sampled_from([DRIERS, STORAGE]), min_size=1, max_size=2))
def test_controls_conserve_mass(controls, activities):
    results = assessed(source(activities=activities, controls=controls)).screening.results["tvoc"]
    assert float(kilograms(results).value) == sum(2770 if row is DRIERS else 1300 for row in activities)
    assert all(result.kg.value >= 0 for result in results)
