import pytest
from hypothesis import given
from hypothesis import strategies as st

from estimation.calculation.results import kilograms
from tests.estimation.reports import (
    DRIERS,
    OVER_2A,
    STORAGE,
    activity,
    answered,
    assessed,
    device,
    estimate,
    factor,
    found,
    gas,
    gives,
    kg,
    library_with,
    lost,
    material,
    measured,
    process,
    questions,
    sent,
    share_of,
    source,
    use,
)
from tests.libraries import first_edition

TOLUENE = [material("toluene", "30 t")]
HALVES = device("condenser", removal="50 %")
HOODED = device("condenser", removal="50 %", capture="70 %")


@pytest.mark.parametrize(
    ("row", "left"),
    [
        (lost("toluene", 100, to="air_point"), 50),
        (lost("toluene", 100, controlled=True), 100),
        (measured("toluene", 100), 100),
        (measured("toluene", 100, upstream=True), 50),
        (lost("toluene", 100, to="water"), 100),
        (estimate("toluene", "spill", amount="100 kg", to="air_fugitive"), 100),
        (estimate("toluene", "worked-elsewhere", amount="100 kg", code=2, basis="Tank model"), 100),
        (lost("tvoc", 100, to="air_point"), 50),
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
        ([DRIERS, STORAGE], [HALVES], {"air_point": 1385, "air_fugitive": 1300}),
        ([DRIERS, STORAGE], [HOODED], {"air_point": 4070 * 0.35, "air_fugitive": 4070 * 0.3}),
        ([DRIERS, STORAGE], [HOODED, HALVES], {"air_point": 4070 * 0.175, "air_fugitive": 4070 * 0.3}),
    ],
)
def test_a_device_without_capture_leaves_fugitives_alone_if_there_is_a_stack(activities, controls, expected):
    assert kg(assessed(source(activities=activities, controls=controls)), "tvoc") == expected


def test_a_default_removal_holds_only_for_the_substances_it_is_published_for():
    scrubber = device("wet-scrubber", substances=["pm10", "so2"])
    assessment = assessed(source(fuels=[gas()], controls=[scrubber]), energy=OVER_2A, library=first_edition())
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
        source(measured("toluene", 100, upstream=True, separate=True), fugitive, controls=controls), materials=TOLUENE
    )
    assert bool(found(assessment, "control-skipped")) is raised


def test_a_figure_that_allows_for_a_hood_says_nothing_of_what_escapes_it():
    stack = lost("toluene", 100, to="air_point", controlled=True)
    assert found(assessed(source(stack, controls=[HOODED]), materials=TOLUENE), "uncaptured")
    escape = lost("toluene", 85, controlled=True, separate=True)
    assert not found(
        assessed(source(stack | {"separate": True}, escape, controls=[HOODED]), materials=TOLUENE), "uncaptured"
    )


def test_a_ducted_device_on_a_fugitive_result_asks_how_much_is_ducted():
    assessment = assessed(source(lost("toluene", 1000), controls=[HALVES]), materials=TOLUENE)
    assert questions(assessment) == ["capture"]
    assert kg(answered(assessment, "All of it"), "toluene") == {"air_point": 500, "air_fugitive": 0}


def test_a_device_that_acts_on_nothing_asks_what_it_treats():
    vent = source(lost("toluene", 1000, to="air_point"), controls=[device("wet-scrubber", removal="95 %")])
    assessment = assessed(vent, materials=TOLUENE)
    assert questions(assessment) == ["substances"]
    assert kg(answered(assessment, "It treats Toluene"), "toluene") == {"air_point": 50}
    assert kg(answered(assessment, "It treats none"), "toluene") == {"air_point": 1000}


@pytest.mark.parametrize(
    ("control", "left"),
    [
        (device("fabric-filter", removal="99 %"), {"pm10": 10, "pm25": 0.5, "zinc": 1, "mercury": 1}),
        (device("fabric-filter"), {"pm10": 100, "pm25": 50, "zinc": 100, "mercury": 1}),
        (device("cyclone", removal="80 %"), {"pm10": 200, "pm25": 50, "zinc": 20, "mercury": 1}),
        (
            device("cyclone", removal="80 %", substances=["dust", "pm25"]),
            {"pm10": 200, "pm25": 10, "zinc": 20, "mercury": 1},
        ),
    ],
)
def test_a_stated_removal_holds_for_all_dust_and_the_default_for_pm10_alone(control, left):
    formed = {"pm10": 1000, "pm25": 50, "zinc": 100, "mercury": 1}
    assessment = assessed(source(*(lost(code, n, to="air_point") for code, n in formed.items()), controls=[control]))
    assert {code: kg(assessment, code).expected["air_point"] for code in formed} == left


def test_a_filter_passes_the_condensable_part():
    library = library_with(processes=[process("stove")], factors=[factor("stove", "pm10", "1", condensable="0.1")])
    stove = source(activities=[activity("stove")], controls=[device("fabric-filter", removal="99 %")])
    assert kg(assessed(stove, library=library), "pm10") == {"air_point": 100 + 9}


def test_a_waste_record_that_may_be_the_catch_is_asked_about():
    carbon = device("activated-carbon", removal="90 %", residue_to="off-site-landfill")
    plant = source(
        measured("toluene", 1000, upstream=True), sent("toluene", 800, "off-site-landfill"), controls=[carbon]
    )
    assessment = assessed(plant, materials=TOLUENE)
    assert kg(answered(assessment, "It is the catch"), "toluene") == {"air_point": 100, "off-site-landfill": 800}
    assert kg(answered(assessment, "It is another"), "toluene") == {"air_point": 100, "off-site-landfill": 1700}


class TestWorkingBack:
    CARBON = device("activated-carbon", removal="90 %", residue_to="off-site-landfill")

    def outlet(self, *controls, others=(), **fields):
        return assessed(source(measured("toluene", 100, **fields), *others, controls=list(controls)), materials=TOLUENE)

    def test_it_gives_the_catch_the_downtime_and_the_escape(self):
        assessment = self.outlet(self.CARBON | {"capture": "80 %", "uptime": "95 %"})
        assert kg(assessment, "toluene") == {"air_point": 145, "air_fugitive": 250, "off-site-landfill": 855}
        assert all(result.weaknesses for result in assessment.results["toluene"])

    def test_the_measurement_itself_stands_if_the_device_never_stops(self):
        (stack,) = (result for result in self.outlet(self.CARBON).results["toluene"] if result.to_air)
        assert (stack.kg.value, stack.weaknesses) == (100, ())

    def test_devices_in_series_each_get_their_own_catch(self):
        assessment = self.outlet(HALVES | {"residue_to": "off-site-recycling"}, self.CARBON)
        assert kg(assessment, "toluene") == {"air_point": 100, "off-site-recycling": 1000, "off-site-landfill": 900}

    def test_another_fugitive_figure_stands_for_the_escape(self):
        escape = estimate(
            "toluene", "worked-elsewhere", amount="7 kg", code=2, basis="Survey", to="air_fugitive", adds=True
        )
        assessment = self.outlet(self.CARBON | {"capture": "80 %"}, others=[escape], adds=True)
        assert kg(assessment, "toluene") == {"air_point": 100, "air_fugitive": 7, "off-site-landfill": 900}

    @pytest.mark.parametrize(("removal", "field"), [({"removal": None}, "removal"), ({"removal": "99.95 %"}, "inlet")])
    def test_a_removal_that_is_unstated_or_nearly_whole_is_a_question_only_if_it_matters(self, removal, field):
        assert questions(self.outlet(self.CARBON | removal)) == [field]
        assert questions(self.outlet(self.CARBON | removal | {"residue_to": None})) == []
        assert kg(self.outlet(self.CARBON | removal, inlet="5 t"), "toluene") == {
            "air_point": 100,
            "off-site-landfill": 4900,
        }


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


class TestIdleDevices:
    AMMONIA = [material("ammonia", "20 t")]
    SEWER = "off-site-sewerage"

    def test_a_scrubber_that_does_not_name_what_was_measured_after_it_is_a_question(self):
        scrubber = device("wet-scrubber", removal="95 %", residue_to=self.SEWER)
        assessment = assessed(source(measured("ammonia", 100), controls=[scrubber]), materials=self.AMMONIA)
        assert kg(answered(assessment, "It treats Ammonia"), "ammonia") == {"air_point": 100, self.SEWER: 1900}

    @pytest.mark.parametrize(("fields", "asked"), [({"residue_to": SEWER}, ["substances"]), ({}, [])])
    def test_it_is_asked_if_an_answer_would_lead_to_a_question_that_matters(self, fields, asked):
        plant = source(measured("ammonia", 100), controls=[device("wet-scrubber", **fields)])
        assert questions(assessed(plant, materials=self.AMMONIA)) == asked

    def test_a_filter_with_only_its_default_does_nothing_to_a_metal(self):
        plant = source(lost("zinc", 2000, to="air_point"), controls=[device("fabric-filter")])
        assert questions(assessed(plant, materials=[material("zinc", "20 t")])) == ["substances"]

    @pytest.mark.parametrize(
        ("row", "asked"), [(lost("ammonia", 500, to="water"), ["no_effect"]), (sent("ammonia", 500, "water"), [])]
    )
    def test_a_device_does_nothing_to_what_goes_to_water(self, row, asked):
        plant = source(row, controls=[device("other", removal="90 %", substances=["ammonia"])])
        assert questions(assessed(plant, materials=self.AMMONIA)) == asked


@pytest.mark.parametrize(("share", "passed"), [("10 %", 100), ("50 %", 200)])
def test_a_cyclone_passes_the_fine_share_of_a_dust_up_to_the_pm10_that_is_left(share, passed):
    rows = lost("pm10", 1000, to="air_point"), share_of("pm10", "pm25", share)
    assert kg(assessed(source(*rows, controls=[device("cyclone", removal="80 %")])), "pm25") == {"air_point": passed}


def test_a_measured_part_of_total_voc_is_worked_back_apart_from_the_rest():
    tests = measured("tvoc", 3000, group="June"), measured("ethanol", 1000, group="June")
    scrubber = device("wet-scrubber", removal="90 %", uptime="90 %", substances=["ethanol"])
    assessment = assessed(source(*tests, controls=[scrubber], forms_emissions=True))
    assert kg(assessment, "tvoc") == {"air_point": 2000 + 900 + 1000}
    assert use(assessment, "tvoc") == 2000 + 10_000


def test_an_additional_device_that_names_a_part_lowers_a_total_that_allows_for_another():
    rows = lost("tvoc", 1000, to="air_point", controlled=True), share_of("tvoc", "ethanol", "50 %")
    scrubber = device("wet-scrubber", removal="90 %", additional=True, substances=["ethanol"])
    assert kg(assessed(source(*rows, controls=[scrubber])), "tvoc") == {"air_point": 550}


def hooded(fugitive):
    oxidiser = device("thermal-oxidiser", removal="99 %", capture="80 %")
    plant = source(measured("toluene", 100, adds=True), fugitive, controls=[oxidiser])
    return assessed(plant, materials=[material("toluene", "20 t")])


def test_a_spill_does_not_stand_for_what_escapes_a_hood():
    assessment = hooded(estimate("toluene", "spill", amount="10 kg", evaporated="10 kg"))
    assert kg(assessment, "toluene") == {"air_point": 100, "air_fugitive": 2510, "land": 0}


@pytest.mark.parametrize(("amount", "warnings"), [("200 kg", 1), ("300 kg", 0)])
def test_a_fugitive_figure_far_under_what_escapes_a_hood_is_a_warning(amount, warnings):
    row = estimate("toluene", "worked-elsewhere", amount=amount, code=2, basis="Invented", to="air_fugitive", adds=True)
    assert len(found(hooded(row), "uncaptured")) == warnings
