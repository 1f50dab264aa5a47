"""A balance beside other estimates, and the draws on a material."""

import pytest

from tests.estimation.reports import (
    STORAGE,
    answered,
    assessed,
    device,
    estimate,
    found,
    kg,
    material,
    measured,
    questions,
    sent,
    share_of,
    source,
)

ETHANOL = [material("ethanol", "30 t")]
SEWER = "off-site-sewerage"


def balance(*outputs, **fields):
    rows = [{"amount": amount, "to": to} for amount, to in outputs]
    return estimate("ethanol", "mass-balance", inputs=[{"material": "ethanol"}], outputs=rows, **fields)


def test_an_estimate_beside_a_balance_can_be_made_one_of_its_outputs():
    assessment = assessed(source(balance(("10 t", "product")), sent("ethanol", 5000, SEWER)), materials=ETHANOL)
    assert questions(assessment) == ["counts"]
    assert kg(answered(assessment, "Yes"), "ethanol") == {"air_fugitive": 15_000, SEWER: 5000}
    assert kg(answered(assessment, "No"), "ethanol") == {"air_fugitive": 20_000, SEWER: 5000}


def test_an_estimate_at_another_source_takes_the_place_of_the_output_that_was_typed_for_it():
    sources = source(balance(("6 t", SEWER))), source(sent("ethanol", 5000, SEWER), key="trade waste")
    assessment = assessed(*sources, materials=ETHANOL)
    assert kg(answered(assessment, "Yes"), "ethanol") == {"air_fugitive": 25_000, SEWER: 5000}
    assert kg(answered(assessment, "No"), "ethanol") == {"air_fugitive": 24_000, SEWER: 11_000}


@pytest.mark.parametrize(("typed", "asked"), [("5.2 t", []), ("5.3 t", ["counts"])])
def test_an_output_that_is_counted_elsewhere_answers_for_an_estimate_within_5_percent(typed, asked):
    plant = source(balance((typed, "counted-elsewhere")), measured("ethanol", 5000))
    assert questions(assessed(plant, materials=ETHANOL)) == asked


def test_what_a_device_destroyed_of_a_measured_output_leaves_the_balance_too():
    oxidiser = device("thermal-oxidiser", removal="95 %", capture="80 %")
    plant = source(balance(counts=["test"]), measured("ethanol", 1000, key="test"), controls=[oxidiser])
    assert kg(assessed(plant, materials=ETHANOL), "ethanol") == {"air_point": 1000, "air_fugitive": 10_000}


@pytest.mark.parametrize(
    ("other", "parts", "asked"),
    [("ethanol", (None, None), 2), ("tvoc", ("60 %", "50 %"), 2), ("ethanol", ("60 %", "40 %"), 0)],
)
def test_the_draws_on_a_material_cannot_come_to_more_than_all_of_it(other, parts, asked):
    sources = [
        source(estimate(code, "total-loss", material="ethanol", part=part), key=f"line {number}")
        for number, (code, part) in enumerate(zip(("ethanol", other), parts, strict=True))
    ]
    assessment = assessed(*sources, materials=ETHANOL)
    assert questions(assessment) == ["part"] * asked
    assert assessment.substances["ethanol"].air_fugitive == (None if asked else 30_000)


def test_a_draw_on_a_metals_compound_waits_for_the_metals_share():
    loss = estimate("zinc", "total-loss", material="zinc", to="land")
    assessment = assessed(source(loss), materials=[material("zinc", "12 t")])
    assert questions(assessment) == ["contents.0.element_share"]
    assert kg(answered(assessment, "All of it"), "zinc") == {"land": 12_000}


def test_a_test_of_total_voc_may_be_an_output_of_the_one_voc_that_its_source_loses():
    dryer = source(estimate("ethanol", "total-loss", material="ethanol"), measured("tvoc", 20_000))
    assessment = answered(assessed(dryer, materials=ETHANOL), "Yes")
    assert kg(assessment, "ethanol").expected == kg(assessment, "tvoc") == {"air_point": 20_000, "air_fugitive": 10_000}


def test_a_balance_of_all_that_the_site_has_is_asked_about_any_other_source():
    sources = source(balance(("4 t", "product"))), source(measured("ethanol", 20_000), key="exhaust")
    assert kg(answered(assessed(*sources, materials=ETHANOL), "Yes"), "ethanol") == {
        "air_point": 20_000,
        "air_fugitive": 6000,
    }
    assert questions(assessed(*sources, materials=[*ETHANOL, material("ethanol", "25 t", key="other")])) == []


@pytest.mark.parametrize(("capture", "remainder"), [(None, 10_000), ("80 %", 5000)])
def test_a_measured_output_at_another_source_is_worked_back_through_its_own_devices(capture, remainder):
    oxidiser = device("thermal-oxidiser", removal="95 %", capture=capture)
    exhaust = source(measured("ethanol", 1000, key="test"), key="exhaust", controls=[oxidiser])
    assessment = assessed(source(balance(counts=["exhaust/test"])), exhaust, materials=ETHANOL)
    assert assessment.sources[0].results[0].kg.value == remainder
    assert kg(assessment, "ethanol") == {"air_point": 1000, "air_fugitive": 10_000}


def test_a_measured_output_that_cannot_be_worked_back_is_a_question():
    plant = source(balance(counts=["test"]), measured("ethanol", 1000, key="test"), controls=[device("condenser")])
    assert questions(assessed(plant, materials=ETHANOL)) == ["removal"]


def test_a_test_that_replaces_a_factor_may_still_be_an_output():
    test = measured("ethanol", 1000, replaces=["activities#1"])
    assessment = assessed(source(balance(within_total=False), test, activities=[STORAGE]), materials=ETHANOL)
    assert questions(assessment) == ["counts"]
    assert questions(answered(assessment, "No")) == []


def test_a_share_beside_a_balance_of_its_substance_is_a_question():
    plant = source(balance(within_total=False), share_of("tvoc", "ethanol", "50 %"), activities=[STORAGE])
    assessment = assessed(plant, materials=ETHANOL)
    assert questions(assessment) == ["separate"]
    assert kg(answered(assessment, "They are of separate"), "ethanol") == {"air_fugitive": 30_650}


def test_an_estimate_is_not_taken_out_of_two_balances():
    half = estimate("ethanol", "total-loss", material="ethanol", part="50 %", counts=["drain/waste"])
    drain = source(sent("ethanol", 6000, SEWER) | {"key": "waste"}, key="drain")
    twice = assessed(source(half), source(half, key="other"), drain, materials=ETHANOL)
    assert [gap.place.field for gap in found(twice, "missing-input")] == ["counts", "counts"]
    once = assessed(source(half), source(half | {"counts": []}, key="other"), drain, materials=ETHANOL)
    assert kg(once, "ethanol") == {"air_fugitive": 24_000, SEWER: 6000}


@pytest.mark.parametrize("to", [SEWER, "counted-elsewhere"])
def test_an_output_that_is_both_typed_and_counted_is_a_warning(to):
    plant = source(balance(("6 t", to), counts=["waste"]), sent("ethanol", 6000, SEWER) | {"key": "waste"})
    assert [f.place.field for f in found(assessed(plant, materials=ETHANOL), "counted-twice")] == ["outputs"]


BLEND = [
    {
        "key": "blend",
        "amount": "100 t",
        "contents": [{"substance": "ethanol", "share": "40 %"}, {"substance": "tvoc", "share": "40 %"}],
    }
]


def drawn(substance, **fields):
    return estimate(substance, "total-loss" if substance else "material-loss", material="blend", **fields)


@pytest.mark.parametrize(
    ("rows", "fugitive", "stack"),
    [
        ([drawn("tvoc"), drawn("ethanol", to="air_point")], 40_000, 40_000),
        ([drawn("tvoc"), drawn("ethanol", part="75 %"), drawn("ethanol", part="25 %", to="air_point")], 70_000, 10_000),
        ([drawn("tvoc", part="60 %"), drawn("", part="40 %", to="air_point")], 48_000, 32_000),
        ([drawn("", part="60 %"), drawn("ethanol", part="40 %", to="air_point")], 48_000, 16_000),
    ],
)
def test_a_named_voc_is_drawn_once_wherever_it_goes(rows, fugitive, stack):
    assessment = assessed(source(*rows), materials=BLEND)
    assert kg(assessment, "tvoc") == {"air_fugitive": fugitive, "air_point": stack}
    assert not found(assessment, "implausible")


def test_a_draw_beside_a_loss_of_the_whole_material_is_not_taken_for_a_part_of_it():
    assessment = assessed(source(drawn("", part="60 %"), drawn("ethanol", part="40 %")), materials=BLEND)
    assert kg(answered(assessment, "It is added"), "tvoc") == {"air_fugitive": 64_000}


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ([drawn("tvoc", part="50 %"), drawn("ethanol")], "too low"),
        ([drawn("tvoc"), balance(("30 t", "product")) | {"inputs": [{"material": "blend"}]}], "too high"),
    ],
)
def test_balances_of_a_whole_and_its_part_that_disagree_are_a_warning(rows, fault):
    [warning] = found(assessed(source(*rows), materials=BLEND), "implausible")
    assert fault in warning.message


def test_a_stream_balance_of_a_metal_is_asked_where_it_goes():
    row = estimate("zinc", "stream-balance", hours="100 h", inlets=[{"flow": "5 kg/h"}])
    assessment = assessed(source(row), materials=[material("zinc", "20 t")])
    assert questions(assessment) == ["to"]
    assert kg(answered(assessment, "To air"), "zinc") == {"air_point": 500}


@pytest.mark.parametrize("order", [1, -1])
def test_each_estimate_that_replaces_a_figure_takes_its_place_in_total_voc(order):
    part = estimate("ethanol", "own-factor", amount="400 t", factor="2 kg/t", citation="Invented", replaces=["old"])
    rows = [drawn("", key="old"), part, drawn("", part="50 %", to="air_point", replaces=["old"])]
    assessment = assessed(source(*rows[::order]), materials=BLEND)
    assert (questions(assessment), kg(assessment, "tvoc")) == ([], {"air_point": 40_000})
