"""What adds and what replaces on one source, and where an estimate goes."""

import pytest

from estimation.results.outcome import outcome_of
from tests.estimation.reports import (
    DRIERS,
    OVER_2A,
    STORAGE,
    activity,
    answered,
    assessed,
    device,
    estimate,
    faults_in,
    found,
    fuel,
    gas,
    gives,
    kg,
    lost,
    material,
    measured,
    questions,
    source,
)
from tests.libraries import first_edition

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
        (lost("tvoc", 500, replaces=["activities#1", "activities#2"]), {"air_fugitive": 500}),
        (lost("tvoc", 500, adds=True), {"air_point": 2770, "air_fugitive": 1800}),
        (lost("tvoc", 500, to="water"), {"air_point": 2770, "air_fugitive": 1300, "water": 500}),
        (measured("tvoc", 500), {"air_point": 500, "air_fugitive": 1300}),
        (measured("tvoc", 500, to="air_fugitive"), {"air_point": 2770, "air_fugitive": 500}),
        (measured("tvoc", 500, adds=True), {"air_point": 3270, "air_fugitive": 1300}),
        (estimate("tvoc", "spill", amount="9 kg", to="air_fugitive"), {"air_point": 2770, "air_fugitive": 1309}),
        (
            estimate("tvoc", "spill", amount="9 kg", to="air_fugitive", replaces=["activities#2"]),
            {"air_point": 2770, "air_fugitive": 9},
        ),
    ],
)
def test_an_estimate_replaces_what_it_names_and_a_measurement_the_one_stream_with_its_destination(row, expected):
    assert gives(row, activities=[DRIERS, STORAGE]) == expected


@pytest.mark.parametrize("row", [measured("tvoc", 500), lost("tvoc", 500, to="air_point")])
def test_an_estimate_with_another_destination_is_a_question(row):
    assessment = assessed(source(row, activities=[STORAGE]), energy=OVER_2A)
    assert questions(assessment) == ["replaces"]
    assert kg(answered(assessment, "Instead"), "tvoc") == {"air_point": 500}
    assert kg(answered(assessment, "As well"), "tvoc") == {"air_point": 500, "air_fugitive": 1300}


def stack_test(rate, hours="4000 h", **fields):
    return estimate("nox", "stack-test", hours=hours, runs=[{"rate": f"{rate} kg/h"}], **fields)


@pytest.mark.parametrize(
    ("label", "emitted"),
    [("They are of separate", 4000), ("They are of one gas, and estimate 2", 2400), ("They are runs", 2000)],
)
def test_two_tests_are_a_question(label, emitted):
    assessment = assessed(source(stack_test(0.4), stack_test(0.6), fuels=[gas()]), energy=OVER_2A)
    assert questions(assessment) == ["separate"]
    assert kg(after := answered(assessment, label), "nox") == {"air_point": emitted}
    assert questions(after) == []


def test_an_estimate_that_is_chosen_to_stand_still_replaces_what_it_did():
    tests = [stack_test(0.4, replaces=["old"]), stack_test(0.5, key="old"), stack_test(0.6)]
    after = answered(assessed(source(*tests), energy=OVER_2A), "They are of one gas, and estimate 1")
    assert questions(after) == []
    assert kg(after, "nox") == {"air_point": 1600}


def test_a_chain_through_another_substances_estimate_is_not_a_loop():
    rows = [measured("nox", 5, replaces=["co"]), measured("co", 7, key="co", replaces=["nox"])]
    assessment = assessed(source(*rows, measured("nox", 9, key="nox")), energy=OVER_2A)
    after = answered(assessment, "They are of one gas, and estimate 2")
    assert (kg(after, "nox"), kg(after, "co")) == ({"air_point": 9}, {"air_point": 7})


def test_no_answer_is_offered_that_makes_a_loop_for_another_substance_of_the_same_rows():
    def loss(key, **fields):
        return {"technique": "material-loss", "material": "ethanol", "part": "10 %", "key": key, **fields}

    rows = [loss("first"), loss("second", replaces=["total"]), lost("tvoc", 50, key="total", replaces=["first"])]
    assessment = assessed(source(*rows, lost("ethanol", 900)), materials=[material("ethanol", "40 t")])
    labels = [answer.label for answer in found(assessment, "unanswered")[0].answers]
    assert [label[:35] for label in labels if "stands" in label] == [
        "They are of one gas, and estimate 2",
        "They are of one gas, and estimate 3",
    ]


def test_a_monitor_and_its_audit_on_two_fuels_are_asked_about_each_other_first():
    fuels = [gas(), fuel("diesel", "50 t", "boiler-diesel")]
    assessment = assessed(source(stack_test(3.7), stack_test(3.5), fuels=fuels), energy=OVER_2A)
    assert questions(assessment) == ["separate"]
    assert questions(assessment := answered(assessment, "They are of one gas, and estimate 1")) == ["replaces"]
    assert kg(answered(assessment, "Instead of the figures"), "nox") == {"air_point": 14_800}


def test_two_tests_of_one_stream_cannot_outlast_the_period():
    tests = [stack_test(0.4, "6000 h", separate=True), stack_test(0.6, "6000 h", separate=True)]
    assert found(assessed(source(*tests, fuels=[gas()]), energy=OVER_2A), "hours-exceed-period")


def test_a_test_of_a_few_hours_is_a_question_unless_a_device_explains_its_size():
    assessment = assessed(source(stack_test(0.4, "60 h"), fuels=[gas()]), energy=OVER_2A)
    assert questions(assessment) == ["all_running_time"]
    assert kg(answered(assessment, "Yes"), "nox") == {"air_point": 24}
    catalyst = device("other", removal="90 %", substances=["nox"])
    assert (
        questions(assessed(source(stack_test(0.4, "60 h"), fuels=[gas()], controls=[catalyst]), energy=OVER_2A)) == []
    )


@pytest.mark.parametrize(
    ("replaces", "message"), [(["boiler"], "has no row “boiler”"), (["estimates#1"], "replace each other")]
)
def test_a_row_that_cannot_be_replaced_is_refused(replaces, message):
    assert message in faults_in(measured("nox", 5, replaces=replaces))["replaces"]


def test_a_kiln_keeps_the_exhaust_of_a_fuel_that_it_was_not_measured_with():
    kiln = source(fuels=[fuel("diesel", "100 kL", "boiler-diesel")], activities=[activity("malt-kiln")])
    for library in (first_edition(), None):
        assert len(assessed(kiln, library=library).screening.results["pm10"]) == 2


def test_a_replaced_factor_no_longer_needs_its_inputs():
    coal = [fuel("black-coal", "500 t", "boiler-coal-stoker")]
    assert found(assessed(source(fuels=coal)), "missing-input")
    assert not found(assessed(source(measured("so2", 100), fuels=coal)), "missing-input")


def test_the_account_shows_what_was_replaced_and_by_what():
    outcome = outcome_of(assessed(source(measured("pm10", 50), **KILN), energy=OVER_2A))
    (account,) = (account for account in outcome.accounts if account.substance == "pm10")
    assert [(float(line.kg), line.replaced_by) for line in account.contributions[0].lines] == [
        (50, ""),
        (85, "Stack test"),
        (32.03, "Malt kiln (gas-fired factors)"),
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


def test_an_estimate_of_another_substance_is_not_replaced():
    plant = source(measured("nox", 5, replaces=["test"]), measured("co", 70, key="test"))
    assert kg(assessed(plant), "co") == {"air_point": 70}


def test_an_estimate_takes_over_the_stream_of_the_one_that_it_replaces():
    plant = source(stack_test(0.4, "60 h", replaces=["audit"]), stack_test(0.4, key="audit"), fuels=[gas()])
    assert questions(assessed(plant, energy=OVER_2A)) == ["all_running_time"]


@pytest.mark.parametrize(
    ("rows", "activities"),
    [
        ([measured("tvoc", 30, replaces=["audit"]), measured("tvoc", 20, key="audit")], []),
        ([measured("tvoc", 30)], [activity("coffee-batch-roaster-oxidiser")]),
    ],
)
def test_a_burners_named_vocs_are_parts_of_whatever_stands_for_its_total_in_the_end(rows, activities):
    assessment = assessed(source(*rows, fuels=[gas()], activities=activities), energy=OVER_2A)
    assert (questions(assessment), assessment.substances["tvoc"].air_point) == ([], 30)


def own_factor(amount=None, **fields):
    return estimate("nox", "own-factor", amount=amount, factor="0.04 kg/GJ", citation="Invented", **fields)


def run_for(hours, **fields):
    return estimate("nox", "stack-test", hours=f"{hours} h", runs=[{"rate": "0.05 kg/h"}], **fields)


def boiler(*estimates, burnt=None):
    rows = ({"replaces": ["gas"]} | row for row in estimates)
    return assessed(source(*rows, fuels=[(burnt or gas()) | {"key": "gas"}]), energy=OVER_2A)


@pytest.mark.parametrize(
    ("estimates", "together"),
    [
        ((own_factor(), run_for(8000)), 800),
        ((own_factor("7000 GJ"), own_factor("6 TJ")), 520),
        ((own_factor("7000 GJ"), run_for(6000)), 580),
    ],
)
def test_estimates_that_cover_more_than_the_stream_that_they_replace_are_a_question(estimates, together):
    assessment = boiler(*estimates)
    assert questions(assessment) == ["separate"]
    assert kg(answered(assessment, "They are of separate"), "nox") == {"air_point": together}
    assert not found(answered(assessment, "They are of one gas"), "unanswered")


def test_tests_are_held_against_the_hours_of_their_stream():
    burnt = gas(None, rate="2500 MJ/h", hours="4000 h")
    assert questions(boiler(run_for(4000), run_for(4000), burnt=burnt)) == ["separate"]


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        (own_factor("4 TJ"), {"air_point": 400}),
        (run_for(3000), {"air_point": 390}),
        (own_factor(to="air_fugitive"), {"air_point": 240, "air_fugitive": 400}),
    ],
)
def test_estimates_that_share_out_a_stream_are_added(other, expected):
    assessment = boiler(own_factor("6000 GJ"), other)
    assert kg(assessment, "nox") == expected
    assert not found(assessment, "unanswered") + found(assessment, "counted-twice")


@pytest.mark.parametrize("other", [estimate("nox", "worked-elsewhere", code=2, basis="Invented"), lost("nox", 0)])
def test_an_estimate_that_does_not_say_how_much_of_a_stream_it_covers_is_a_warning(other):
    assert len(found(boiler(own_factor("6000 GJ"), other | {"amount": "300 kg"}), "counted-twice")) == 1


@pytest.mark.parametrize("fuels", [[], [gas()]])
def test_tests_that_replace_one_estimate_are_of_one_stream(fuels):
    rows = run_for(8000, key="old"), run_for(8000, replaces=["old"]), run_for(8000, replaces=["old"])
    assert found(assessed(source(*rows, fuels=fuels), energy=OVER_2A), "hours-exceed-period")


@pytest.mark.parametrize(
    ("burnt", "process", "substance"),
    [
        (fuel("diesel", "500 t", "boiler-diesel"), activity("engine-diesel-small-output", "10 MWh"), "nox"),
        (fuel("natural-gas", "500 t", "engine-gas-lean-full-load"), activity("coffee-continuous-roaster"), "co"),
    ],
)
def test_a_process_does_not_include_equipment_of_another_kind(burnt, process, substance):
    apart = assessed(source(fuels=[burnt]), source(activities=[process], key="other"))
    assert kg(assessed(source(fuels=[burnt], activities=[process])), substance) == kg(apart, substance).expected


def test_a_fuels_own_sulfur_stands_before_the_default_of_a_process():
    burnt = fuel("diesel", "500 kL", "engine-diesel-large", sulfur_percent=0.1)
    engine = source(fuels=[burnt], activities=[activity("engine-diesel-large-output", "2000 MWh")])
    assert kg(assessed(engine), "so2") == {"air_point": 500 * 16.6 * 0.1}
